/** Follows the pointer from this press to its release, also outside the element. Offsets are from the press. */
export function drag(
  press: PointerEvent,
  onMove: (dx: number, dy: number) => void,
  onRelease?: (event: PointerEvent) => void,
): void {
  if (press.button !== 0) return
  const element = press.currentTarget as HTMLElement
  const done = new AbortController()
  const options = { signal: done.signal }
  element.setPointerCapture(press.pointerId)
  element.addEventListener(
    'pointermove',
    (at) => onMove(at.clientX - press.clientX, at.clientY - press.clientY),
    options,
  )
  if (onRelease) element.addEventListener('pointerup', onRelease, options)
  element.addEventListener('lostpointercapture', () => done.abort(), options)
}
