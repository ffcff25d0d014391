import type { Place } from '../../output/problems/problem.js';
import type { Size } from '../../support/size.js';

/** What the screen needs from the user's terminal and the process around it. */
export interface UserConsole {
  readonly size: Size;
  readonly hasColour: boolean;
  write(code: string): void;
  setTitle(title: string): void;
  /** Has the keyboard's bytes go to `receive` as they are, or with undefined to the screen again. */
  divertKeys(receive: ((bytes: Buffer) => void) | undefined): void;
  quit(): void;
  suspend(): void;
  repaint(): void;
  edit(place: Place): void;
}
