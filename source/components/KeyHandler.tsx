import { usePaste } from 'ink';
import { useKeys } from '../hooks/use-keys.js';
import type { Session } from '../screen/session.js';

export function KeyHandler({ session }: { readonly session: Session }): null {
  useKeys((key) => session.press(key));
  usePaste((text) => session.dispatch({ type: 'paste', text }));
  return null;
}
