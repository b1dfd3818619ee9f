import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

const SHOWN: Partial<Record<string, string>> = { ArrowLeft: '←', ArrowRight: '→', Backspace: '⌫' };

/** Whether the key belongs to the control that has the focus. A field for a number has no use for U or S. */
function isTaken({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof HTMLElement)) return false;
  if (target.matches('[inputmode=decimal]')) return !/^[us]$/i.test(key);
  if (target.matches('input:not([type=checkbox]), textarea, select')) return true;
  if (target.matches('audio, video')) return key.length > 1;
  return key === 'Enter' && target.matches('a, button, summary');
}

export function useKey(key: string | undefined, onPress: () => void): void {
  const latest = useRef(onPress);
  latest.current = onPress;
  useLayoutEffect(() => {
    const react = (event: KeyboardEvent): void => {
      const pressed = event.key.length === 1 ? event.key.toLowerCase() : event.key;
      const isCommand = event.ctrlKey || event.metaKey;
      // In a field that has nothing of its own to undo, Ctrl+Z stands for U.
      const isUndo = key === 'u' && isCommand && pressed === 'z' && !(event.target as HTMLInputElement).value;
      if (!isUndo && (pressed !== key || isCommand || event.altKey || isTaken(event))) return;
      event.preventDefault();
      // A key that is held down would answer tasks that nobody has seen.
      if (!event.repeat) latest.current();
    };
    addEventListener('keydown', react);
    return () => removeEventListener('keydown', react);
  }, [key]);
}

interface KeyButtonProps {
  shortcut?: string;
  onPress: () => void;
  look?: string;
  isOn?: boolean;
  isOff?: boolean;
  /** The pointer or the focus has come to it, or has left. */
  onLook?: (isAt: boolean) => void;
  children: ComponentChildren;
}

export function KeyButton({ shortcut, onPress, look, isOn, isOff, onLook, children }: KeyButtonProps): VNode {
  const press = (): void => void (isOff || onPress());
  useKey(shortcut, press);
  return (
    <button
      type="button"
      class={look}
      aria-keyshortcuts={shortcut}
      aria-pressed={isOn}
      aria-disabled={isOff}
      onClick={press}
      onPointerEnter={() => onLook?.(true)}
      onPointerLeave={() => onLook?.(false)}
      onFocus={() => onLook?.(true)}
      onBlur={() => onLook?.(false)}
      // A click leaves the focus where it was, so that Enter still saves.
      onMouseDown={(event) => event.preventDefault()}
    >
      {shortcut && (
        <kbd aria-hidden="true">
          {SHOWN[shortcut] ?? (shortcut.length === 1 ? shortcut.toUpperCase() : shortcut)}
        </kbd>
      )}
      {children}
    </button>
  );
}
