import { useEventListener } from '@vueuse/core'
import type { BoardView } from '../../preload/protocol'
import { useBench } from '../bench/store'
import { isTyping } from '../ui/commands'

/** A tap on a touchpad is far shorter than any finger on a button, and firmware that debounces would miss it. */
const LEAST_PRESS_MS = 80

export interface Buttons {
  press(button: string): void
  release(button: string): void
  /** Leaves it down, or lets it up, so that it can be held through a reset. */
  latch(button: string): void
}

/** Works the board's buttons, which the keys 1 to 9 hold down too. */
export function useButtons(board: () => BoardView): Buttons {
  const bench = useBench()
  const pressedAt = new Map<string, number>()

  function set(button: string, down: boolean): void {
    if (bench.alive) void bench.act('press', { button, down })
  }

  function press(button: string): void {
    if (pressedAt.has(button)) return
    pressedAt.set(button, performance.now())
    set(button, true)
  }

  function release(button: string): void {
    const since = pressedAt.get(button)
    if (since === undefined) return
    pressedAt.delete(button)
    setTimeout(() => pressedAt.has(button) || set(button, false), since + LEAST_PRESS_MS - performance.now())
  }

  function nameFor({ code }: KeyboardEvent): string | undefined {
    return board().buttons[Number(/^Digit(\d)$/.exec(code)?.[1]) - 1]?.name
  }

  useEventListener('keydown', (event) => {
    const button = nameFor(event)
    if (button && !isTyping(event) && !event.ctrlKey && !event.metaKey && !event.altKey) press(button)
  })
  useEventListener('keyup', (event) => release(nameFor(event) ?? ''))
  useEventListener('blur', () => [...pressedAt.keys()].forEach(release))

  return { press, release, latch: (button) => set(button, !bench.status?.pressed.includes(button)) }
}
