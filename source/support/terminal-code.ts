/** A CSI sequence such as a colour, a string such as a title or a link, or a short escape such as `ESC c`. */
export const TERMINAL_CODE = /\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b\n]*(?:\x07|\x1b\\)?|[ -/]*[0-Z\\^-~])/g;
