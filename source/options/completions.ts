import { UsageError } from '../support/errors.js';
import { quoteWord } from '../support/text.js';
import { type Flag, flags, listedName, SHELLS } from './flags.js';

const ZSH_SPECIAL = /[[\]:]/g;

type Shell = (typeof SHELLS)[number];
type Completion = Record<Shell, string>;

const FILES: Completion = { bash: '-f', zsh: '_files', fish: '-rF' };
const PROGRAMS: Completion = { bash: '-c', zsh: '_command_names -e', fish: "-xa '(__fish_complete_command)'" };
const BY_PLACEHOLDER: Record<string, Completion> = {
  DIR: { bash: '-d', zsh: '_files -/', fish: "-xa '(__fish_complete_directories)'" },
  PATH: FILES,
  FILE: FILES,
  PROGRAM: PROGRAMS,
  CMD: PROGRAMS,
  NAME: {
    bash: 'jobs',
    zsh: '{compadd -- ${(f)"$(trackit --completions jobs)"}}',
    fish: "-xa '(trackit --completions jobs)'",
  },
};

/** The short form turns these on, so their `--no-` forms are worth offering. */
const offered: readonly Flag[] = flags.flatMap((flag) =>
  ['pty', 'incremental', 'wrap', 'follow-tail'].includes(flag.name)
    ? [flag, { ...flag, short: undefined, negated: true as const, summary: `Turn off --${flag.name}` }]
    : [flag],
);

export function completionScript(shell: string): string {
  const known = SHELLS.find((name) => name === shell);
  if (!known) throw new UsageError(`--completions: expected one of ${SHELLS.join(', ')}, got "${shell}"`);
  return { bash, zsh, fish }[known]();
}

function valueCompletion({ choices, placeholder = '' }: Flag): Completion {
  const list = choices?.join(' ');
  if (list) return { bash: `-W '${list}'`, zsh: `(${list})`, fish: `-xa '${list}'` };
  return BY_PLACEHOLDER[placeholder] ?? { bash: "-W ''", zsh: ' ', fish: '-x' };
}

function names(flag: Flag): string[] {
  return [...(flag.short ? [`-${flag.short}`] : []), `--${listedName(flag)}`];
}

function bash(): string {
  const valued = offered.filter((flag) => flag.kind !== 'switch');
  const letters = (list: readonly Flag[]): string => list.map(({ short = '' }) => short).join('');
  const cases = valued.map((flag) => `    ${names(flag).join('|')}) how=(${valueCompletion(flag).bash}) ;;`);
  return `_trackit() {
  local word=\${COMP_WORDS[COMP_CWORD]} flag= index how
  for ((index = 1; index < COMP_CWORD; index++)); do
    if [[ $flag ]]; then
      [[ \${COMP_WORDS[index]} == = ]] || flag=
      continue
    fi
    case \${COMP_WORDS[index]} in
      ${valued.flatMap(names).join('|')}) flag=\${COMP_WORDS[index]} ;;
      --*) ;;
      -*)
        [[ \${COMP_WORDS[index]} =~ ^-[${letters(offered.filter((flag) => flag.kind === 'switch'))}]+([${letters(valued)}])$ ]] && flag=-\${BASH_REMATCH[1]} ;;
      *)
        if declare -F _command_offset > /dev/null; then _command_offset $index; else compopt -o default 2> /dev/null; fi
        return ;;
    esac
  done
  [[ $flag && $word == = ]] && word=
  case $flag in
${cases.join('\n')}
    *) if [[ $word == -* ]]; then how=(-W '${offered.flatMap(names).join(' ')}'); else how=(-c); fi ;;
  esac
  [[ $how == -[df] ]] && compopt -o filenames 2> /dev/null
  local IFS=$' \\n' line
  COMPREPLY=()
  while IFS= read -r line; do
    [[ $how == jobs ]] && { [[ $line == "$word"* ]] || continue; printf -v line %q "$line"; }
    COMPREPLY+=("$line")
  done < <(
    if [[ $how == jobs ]]; then trackit --completions jobs; else compgen "\${how[@]}" -- "$word"; fi)
}
complete -F _trackit trackit
`;
}

function zsh(): string {
  const specs = offered.flatMap((flag) =>
    names(flag).map((name) => {
      const joiner = name.startsWith('--') ? '=' : '+';
      const value = `:${flag.placeholder ?? ''}:${valueCompletion(flag).zsh}`;
      const summary = `[${flag.summary.replace(ZSH_SPECIAL, '\\$&')}]`;
      return quoteWord(
        (flag.repeatable ? '*' : '') + name + (flag.kind === 'switch' ? summary : joiner + summary + value),
      );
    }),
  );
  return `#compdef trackit
_trackit() {
  _arguments -s -S \\
${specs.map((spec) => `    ${spec} \\`).join('\n')}
    '(-)1:command:_command_names -e' \\
    '*::arguments:_normal'
}
if [[ $funcstack[1] == _trackit ]]; then _trackit "$@"; else compdef _trackit trackit; fi
`;
}

function fish(): string {
  const lines = offered.map((flag) => {
    const value = flag.kind !== 'switch' && valueCompletion(flag).fish;
    const parts = [flag.short && `-s ${flag.short}`, `-l ${listedName(flag)}`, value, `-d ${quoteWord(flag.summary)}`];
    return `complete -c trackit -n 'not __trackit_command >/dev/null' ${parts.filter(Boolean).join(' ')}`;
  });
  const specs = flags.map(
    ({ name, short, kind }) => `${short ? `${short}/` : ''}${name}${kind === 'switch' ? '' : '=+'}`,
  );
  return `function __trackit_command
  set -l words (commandline -opc)[2..-1]
  argparse --stop-nonopt ${[...specs, ...flags.flatMap(({ name, kind }) => (kind === 'switch' ? `no-${name}` : []))].join(' ')} -- $words 2>/dev/null
  and set -q argv[1]
  and string join ' ' -- (string escape -- $argv) ''
end
${lines.join('\n')}
complete -c trackit -fa '(complete -C "$(__trackit_command)$(commandline -ct)")' -n 'not string match -q -- "-*" (commandline -ct); or __trackit_command >/dev/null'
`;
}
