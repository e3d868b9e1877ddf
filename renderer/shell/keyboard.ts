import { useEventListener } from '@vueuse/core'
import { COMMAND_IDS, COMMANDS } from '../../preload/commands'
import { desktop } from '../bench/transport'
import { canRun, isTyping, runCommand } from '../ui/commands'

const SAME_AS: Record<string, string> = { ' ': 'Space', '=': '+' }

function nameOf({ key, ctrlKey, metaKey, shiftKey }: KeyboardEvent): string {
  const letter = /^[a-z]$/i.test(key)
  const name = letter ? `${shiftKey ? 'Shift+' : ''}${key.toUpperCase()}` : (SAME_AS[key] ?? key)
  return ctrlKey || metaKey ? `Ctrl+${name}` : name
}

function belongsToFocus(event: KeyboardEvent, name: string): boolean {
  if (event.defaultPrevented || event.altKey || document.querySelector('dialog[open]')) return true
  if (name === 'Space' && document.activeElement?.matches('button')) return true
  return isTyping(event) && !/^(Ctrl\+|F\d)/.test(name)
}

/** Runs commands from the keyboard and from the native menus. */
export function useKeyboard(): void {
  desktop?.onCommand(runCommand)
  useEventListener('keydown', (event) => {
    const name = nameOf(event)
    const id = COMMAND_IDS.find((command) => COMMANDS[command].key === name)
    if (!id || !canRun(id) || belongsToFocus(event, name)) return
    event.preventDefault()
    void runCommand(id)
  })
  keepFocusOffClickedControls()
}

/** Otherwise Space would press the last button again, and N would choose the Nucleo in the list of boards. */
function keepFocusOffClickedControls(): void {
  let byMouse = false
  useEventListener('keydown', () => (byMouse = false))
  useEventListener('mousedown', (event) => {
    byMouse = true
    if ((event.target as Element).closest('button')) event.preventDefault()
  })
  useEventListener('change', ({ target }) => {
    if (byMouse) (target as HTMLElement).blur()
  })
}
