/** The SGR parameters that lead from no style to this one, in a fixed order. '' is no style. */
export type Style = string;

// prettier-ignore
const SLOTS = [
  'bold', 'dim', 'italic', 'underline', 'blink', 'inverse', 'hidden', 'strike', 'overline',
  'foreground', 'background', 'underlineColour',
] as const;
type Slot = (typeof SLOTS)[number];
type Attributes = Partial<Record<Slot, string>>;

// prettier-ignore
/** How many parameters a colour has, by the first: `2;r;g;b` or `5;index`. */
const COLOUR_LENGTHS: Partial<Record<string, number>> = { 2: 4, 5: 2 };
const SETS: Partial<Record<number, Slot>> = {
  1: 'bold',
  2: 'dim',
  3: 'italic',
  4: 'underline',
  5: 'blink',
  6: 'blink',
  7: 'inverse',
  8: 'hidden',
  9: 'strike',
  53: 'overline',
};
// prettier-ignore
const CLEARS: Partial<Record<number, Slot[]>> = {
  22: ['bold', 'dim'], 23: ['italic'], 24: ['underline'], 25: ['blink'], 27: ['inverse'], 28: ['hidden'], 29: ['strike'],
  39: ['foreground'], 49: ['background'], 55: ['overline'], 59: ['underlineColour'], 0: [...SLOTS],
};
const COLOURS: Partial<Record<number, Slot>> = { 38: 'foreground', 48: 'background', 58: 'underlineColour' };

const MOST_REMEMBERED = 4096;
const transitions = new Map<string, Style>();

export function applySgr(style: Style, parameters: string): Style {
  if (parameters === '' || parameters === '0') return '';
  const key = style === '' ? parameters : `${style} ${parameters}`;
  let result = transitions.get(key);
  if (result === undefined) {
    const attributes = read(read({}, style), parameters);
    result = SLOTS.flatMap((slot) => attributes[slot] ?? []).join(';');
    if (transitions.size >= MOST_REMEMBERED) transitions.clear();
    transitions.set(key, result);
  }
  return result;
}

/** What erasing leaves behind: the background colour alone. */
export function backgroundOf(style: Style): Style {
  return applySgr(style, '22;23;24;25;27;28;29;39;55;59');
}

/** Sets exactly this style, whatever came before. */
export function styleCode(style: Style): string {
  return style === '' ? '\x1b[0m' : `\x1b[0;${style}m`;
}

function read(attributes: Attributes, parameters: string): Attributes {
  const list = parameters.split(';');
  for (let next = list.shift(); next !== undefined; next = list.shift()) {
    const [code = 0, ...details] = next.split(':').map(Number);
    const set = SETS[code];
    const colourSlot = COLOURS[code];
    if (colourSlot) {
      const count = COLOUR_LENGTHS[list[0] ?? ''] ?? 1;
      const colour = readColour(code, details.length > 0 ? details : list.splice(0, count).map(Number));
      if (colour !== undefined) attributes[colourSlot] = colour;
    } else if (code === 21 || (code === 4 && details.length > 0)) {
      attributes.underline = underlineOf(details[0] ?? 2);
    } else if (set) attributes[set] = String(code);
    else if ((code >= 30 && code <= 37) || (code >= 90 && code <= 97)) attributes.foreground = String(code);
    else if ((code >= 40 && code <= 47) || (code >= 100 && code <= 107)) attributes.background = String(code);
    else for (const slot of CLEARS[code] ?? []) attributes[slot] = undefined;
  }
  return attributes;
}

function underlineOf(shape: number): string | undefined {
  if (shape === 0) return undefined;
  return shape === 1 || shape > 5 ? '4' : `4:${shape}`;
}

function readColour(code: number, [mode, ...values]: number[]): string | undefined {
  // The colon form may have a colour space in front of the three channels.
  const channels = mode === 2 ? values.slice(values.length > 3 ? 1 : 0).slice(0, 3) : values.slice(0, 1);
  const isValid = (mode === 2 && channels.length === 3) || (mode === 5 && channels.length === 1);
  if (!isValid || channels.some((channel) => channel > 255)) return undefined;
  // A terminal that has no underline colours skips the colon form, but would misread the other.
  if (code === 58) return `58:${mode === 2 ? '2:' : '5'}:${channels.join(':')}`;
  return [code, mode, ...channels].join(';');
}
