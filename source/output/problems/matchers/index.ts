import type { ProblemMatcher } from '../matcher.js';
import { ava } from './ava.js';
import { biome } from './biome.js';
import { boxedDiagnostics } from './boxed-diagnostics.js';
import { bundlers } from './bundlers.js';
import { cCompilers } from './c-compilers.js';
import { dataFiles } from './data-files.js';
import { folders } from './folders.js';
import { go } from './go.js';
import { linker } from './linker.js';
import { mentions } from './mentions.js';
import { minitest } from './minitest.js';
import { oneLinePlaces } from './one-line-places.js';
import { psql } from './psql.js';
import { pytest } from './pytest.js';
import { python } from './python.js';
import { rustPanics } from './rust-panics.js';
import { sanitizers } from './sanitizers.js';
import { stacks } from './stacks.js';
import { summaries } from './summaries.js';
import { tap } from './tap.js';
import { testLogs } from './test-logs.js';
import { tex } from './tex.js';
import { webpack } from './webpack.js';
import { wholeFiles } from './whole-files.js';

/** Each line goes to these in turn, until one claims it. Those that know one tool come first, and the general ones last. */
export const MATCHERS: readonly ProblemMatcher[] = [
  folders,
  testLogs,
  pytest,
  python,
  go,
  rustPanics,
  sanitizers,
  tap,
  ava,
  minitest,
  psql,
  tex,
  linker,
  biome,
  webpack,
  bundlers,
  boxedDiagnostics,
  cCompilers,
  dataFiles,
  wholeFiles,
  stacks,
  summaries,
  oneLinePlaces,
  mentions,
];
