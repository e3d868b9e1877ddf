import type { Axis } from './axis'

/** One notch of a wheel is about 100 pixels, and zooms by half as much again. */
const ZOOM_PER_PIXEL = 0.004
const PIXELS_PER_LINE = 33

export function xIn(event: MouseEvent): number {
  return event.clientX - (event.currentTarget as Element).getBoundingClientRect().left
}

/** The wheel zooms about the pointer; sideways, or with Shift, it pans. */
export function turnWheel(axis: Axis, event: WheelEvent): void {
  const scale = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE
  const { deltaX, deltaY } = event
  if (event.shiftKey || Math.abs(deltaX) > Math.abs(deltaY)) axis.hold(axis.timeAt((deltaX || deltaY) * scale))
  else axis.zoom(Math.exp(deltaY * scale * ZOOM_PER_PIXEL), xIn(event))
}
