// The frames of stacks that list the innermost call first.

import { type Fields, match } from '../source-line.js';

// e.g.     at com.shop.Cart.first(Cart.java:9)
const JAVA = /^\s*at (?:[^\s(/]*\/){0,2}(?<member>[^\s(/]+)\((?<path>[^\s:()]+):(?<row>\d+)\)/;
// e.g.     at total (/project/cart.js:2:16)
const NODE_NAMED = /^\s+at [^\s(][^(]*\((?<path>.+):(?<row>\d+):(?<column>\d+)\)(?: \{)?,?$/;
// e.g.     at async /project/cart.js:2:16
const NODE_BARE = /^\s+at (?:async )?(?<path>\S.*):(?<row>\d+):(?<column>\d+)(?: \{)?,?$/;
// e.g.    at Shop.Cart.Total() in /project/Cart.cs:line 9
const DOTNET = /^\s+at [^)]*\) in (?<path>[^:]+):line (?<row>\d+)$/;
// e.g.  ❯ total cart.js:2:16
const VITEST = /^\s*❯ (?:\S+ )*(?<path>\S+):(?<row>\d+):(?<column>\d+)$/;
// e.g. Called from Main.total in file "main.ml", line 3, characters 2-9
const OCAML = /^(?:Raised|Re-raised|Called) [^"]*in file "(?<path>[^"]+)"[^,]*, lines? (?<row>\d+)/;
// e.g.         from run.rb:2:in `<main>'
const RUBY = /^\s+(?:from |# )?(?<path>[^\s:][^:]*):(?<row>\d+): ?in [`'fm]/;
// e.g. #0 /project/run.php(3): load()
const PHP = /^#\d+ (?<path>[^\s:][^:(]*)\((?<row>\d+)\): /;
// e.g.   thrown in /project/run.php on line 2
const PHP_THROW = /^\s+thrown in (?<path>\S+) on line (?<row>\d+)$/;
// e.g. /project/ATest.php:4
const PHPUNIT = /^(?<path>\/.+\.php):(?<row>\d+)$/;
// e.g.         main::load() called at run.pl line 3
const PERL = /^\s.* called at (?<path>\S+) line (?<row>\d+)$/;
// e.g. #1      main (file:///project/b.dart:5:3)
const NUMBERED = /^\s*#\d+ .* \(?(?<path>(?:file:\/\/)?[^\s:()]+):(?<row>\d+)(?::(?<column>\d+))?\)?$/;
// e.g.     (shop 1.0) lib/cart.ex:4: Cart.total/1
const ELIXIR = /^\s+(?:└─ |\([\w .-]+\) )?(?<path>[^\s:]+\.(?:exs?|erl)):(?<row>\d+)(?::(?<column>\d+)(?:: |$)|: )/;
// e.g. # (in test file a.bats, line 2)
const BATS = /^#?\s+\(?(?:in|from) .*file (?<path>[^\s,]+), line (?<row>\d+)[,)]$/;
// e.g.         on line 1:12 of a.scss
const LIBSASS = /^\s+(?:on|from) line (?<row>\d+):(?<column>\d+) of (?<path>[^\s,]+)/;
// e.g.   error, called at Main.hs:2:12 in main:Main
const GHC = /^\s+\S+, called at (?<path>[^\s:]+):(?<row>\d+):(?<column>\d+) in /;
// e.g. /project/cart.zig:6:5: 0x102c0c7 in total (cart.zig)
const ZIG = /^(?<path>[^\s:][^:]*):(?<row>\d+):(?<column>\d+): (?<quotesSource>0x)[\da-f]+ in /;

export function matchFrame(text: string): Fields | undefined {
  return match(
    text,
    JAVA,
    NODE_NAMED,
    NODE_BARE,
    DOTNET,
    VITEST,
    OCAML,
    RUBY,
    PHP,
    PHP_THROW,
    PHPUNIT,
    PERL,
    NUMBERED,
    ELIXIR,
    BATS,
    LIBSASS,
    GHC,
    ZIG,
  );
}
