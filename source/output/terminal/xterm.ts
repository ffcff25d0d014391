import type * as Unicode11 from '@xterm/addon-unicode11';
import type * as Headless from '@xterm/headless';
import type { Size } from '../../support/size.js';
import type { Pen } from '../display/decode.js';
import type { Style } from '../store/style.js';

const NOT_VISIBLE_ASCII = /[^\x21-\x7e]+/g;
const HEX_BYTE = /../g;

// All that reaches past @xterm/headless's public interface, which writes only by way of a timer and hides links, the
// shapes of underlines, the pen and the scroll region. It is bundled, and the tests hold it against the public one.

interface Attributes extends Headless.IBufferCell {
  readonly fg: number;
  readonly bg: number;
  readonly extended: { readonly urlId: number; readonly underlineStyle: number; readonly underlineColor: number };
  hasExtendedAttrs(): number;
}

export interface Row {
  readonly isWrapped: boolean;
  getTrimmedLength(): number;
  getNoBgTrimmedLength(): number;
  loadCell(column: number, cell: Attributes): Attributes;
}

interface Core {
  readonly buffer: { readonly scrollTop: number; readonly scrollBottom: number };
  readonly buffers: Record<
    'normal' | 'alt',
    { readonly ybase: number; readonly lines: { get(index: number): Row | undefined } }
  >;
  readonly _inputHandler: { parse(data: string | Uint8Array): void; getAttrData(): Attributes };
  readonly _charsetService: { readonly charset?: object };
  readonly _oscLinkService: { getLinkData(id: number): { uri: string } | undefined };
}

const UNDERLINE_FLAG = 0x10000000;
const COLOUR_MODE = 0x3000000;
const RGB_MODE = 0x3000000;

export class Xterm {
  readonly terminal: Headless.Terminal;
  /** One cell to load others into. */
  readonly cell: Attributes;
  readonly #core: Core;

  constructor({ columns, rows }: Size) {
    const { Terminal } = require('@xterm/headless') as typeof Headless;
    const { Unicode11Addon } = require('@xterm/addon-unicode11') as typeof Unicode11;
    const options = { allowProposedApi: true, logLevel: 'off', reflowCursorLine: true, scrollback: 1 } as const;
    this.terminal = new Terminal({ ...options, cols: columns, rows });
    this.terminal.loadAddon(new Unicode11Addon());
    this.terminal.unicode.activeVersion = '11';
    this.cell = this.terminal.buffer.normal.getNullCell() as Attributes;
    this.#core = (this.terminal as unknown as { _core: Core })._core;
  }

  get pen(): Pen {
    return this.penOf(this.#core._inputHandler.getAttrData());
  }

  /** Whether text would now simply be written as it is, and scroll the whole screen. */
  get isUnadorned(): boolean {
    const { modes, rows } = this.terminal;
    const hasRegion = this.#core.buffer.scrollTop > 0 || this.#core.buffer.scrollBottom < rows - 1;
    return (
      !hasRegion &&
      !this.#core._charsetService.charset &&
      modes.wraparoundMode &&
      !modes.insertMode &&
      !modes.originMode
    );
  }

  write(data: string | Uint8Array): void {
    this.#core._inputHandler.parse(data);
  }

  /** Counted from the screen's top. Those before 0 have scrolled off. */
  row(screen: 'normal' | 'alt', index: number): Row | undefined {
    const { lines, ybase } = this.#core.buffers[screen];
    return ybase + index < 0 ? undefined : lines.get(ybase + index);
  }

  penOf(cell: Attributes): Pen {
    const { urlId = 0 } = cell.hasExtendedAttrs() ? cell.extended : {};
    const link = urlId === 0 ? '' : (this.#core._oscLinkService.getLinkData(urlId)?.uri ?? '');
    return {
      style: styleOf(cell),
      link: link.replace(NOT_VISIBLE_ASCII, (text) =>
        Buffer.from(text).toString('hex').toUpperCase().replace(HEX_BYTE, '%$&'),
      ),
    };
  }
}

function styleOf(cell: Attributes): Style {
  if (cell.isAttributeDefault()) return '';
  const { urlId = 0, underlineStyle = 1, underlineColor = 0 } = cell.hasExtendedAttrs() ? cell.extended : {};
  const underline = underlineStyle > 1 && urlId === 0 ? `4:${underlineStyle}` : '4';
  const codes = [
    ...[cell.isBold() && '1', cell.isDim() && '2', cell.isItalic() && '3', cell.fg & UNDERLINE_FLAG && underline],
    ...[cell.isBlink() && '5', cell.isInverse() && '7', cell.isInvisible() && '8', cell.isStrikethrough() && '9'],
    ...[cell.isOverline() && '53', colourCode(cell.fg, 30), colourCode(cell.bg, 40)],
    underlineColor !== COLOUR_MODE + 0xffffff &&
      colourCode(underlineColor, 50)?.replace(';2;', ';2;;').replaceAll(';', ':'),
  ];
  return codes.filter(Boolean).join(';');
}

function colourCode(packed: number, base: number): string | undefined {
  const mode = packed & COLOUR_MODE;
  const index = packed & 0xff;
  if (mode === 0) return undefined;
  if (mode === RGB_MODE) return `${base + 8};2;${(packed >> 16) & 0xff};${(packed >> 8) & 0xff};${index}`;
  return mode === 0x1000000 && base < 50 ? `${base + (index & 7) + (index & 8 ? 60 : 0)}` : `${base + 8};5;${index}`;
}
