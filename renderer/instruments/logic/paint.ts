import { FLOATING, HIGH, LOW } from '../../../preload/names'

export const LANE_HEIGHT = 44
const MARGIN = 10
const SWING = LANE_HEIGHT - 2 * MARGIN
const STROKE = 1.5
const DASH = 3

/** Where a summary's pixels fall on the canvas. They fall one to one, except while a newer summary is on its way. */
export interface Placement {
  readonly left: number
  readonly scale: number
  readonly width: number
}

/** The top and bottom, below the lane's high level, of what a pixel saw. */
function extent(seen: number): [number, number] {
  const top = seen & HIGH ? 0 : seen & FLOATING ? SWING / 2 : SWING
  const bottom = seen & LOW ? SWING : seen & FLOATING ? SWING / 2 : 0
  return [top, bottom]
}

function isSteady(seen: number): boolean {
  return seen === LOW || seen === HIGH || seen === FLOATING
}

/** Paints one lane, a run of equal pixels at a time. Edges too close to tell apart make a solid block. */
export function paintLane(pen: CanvasRenderingContext2D, pixels: string, lane: number, place: Placement): void {
  const y = lane * LANE_HEIGHT + MARGIN
  const xOf = (pixel: number): number => Math.max(-STROKE, Math.min(place.width, place.left + pixel * place.scale))
  const fill = (x: number, width: number, [top, bottom]: [number, number], alpha = 1): void => {
    pen.globalAlpha = alpha
    pen.fillRect(x, y + top, width, bottom - top + STROKE)
  }
  let before = 0
  for (const { 0: run, index } of pixels.matchAll(/(.)\1*/g)) {
    const seen = Number(run[0])
    const x = xOf(index)
    const width = xOf(index + run.length) - x
    if (seen === HIGH) fill(x, width, [0, SWING], 0.12)
    if (seen === FLOATING) {
      for (let dash = x; dash < x + width; dash += 2 * DASH)
        fill(dash, Math.min(DASH, x + width - dash), extent(seen), 0.6)
    } else if (seen) {
      fill(
        x,
        isSteady(seen) ? width : Math.max(STROKE, width),
        extent(seen),
        isSteady(seen) || run.length < 3 ? 1 : 0.7,
      )
    }
    // An edge that falls exactly between two pixels is in neither.
    if (isSteady(seen) && isSteady(before)) fill(x, STROKE, extent(seen | before))
    before = seen
  }
  pen.globalAlpha = 1
}

/** A double arrow across a pulse. */
export function paintSpan(pen: CanvasRenderingContext2D, lane: number, left: number, right: number): void {
  const y = (lane + 0.5) * LANE_HEIGHT + 0.5
  pen.beginPath()
  pen.moveTo(left + 2, y)
  pen.lineTo(right - 1, y)
  for (const [tip, barb] of [
    [left + 2, left + 6],
    [right - 1, right - 5],
  ]) {
    pen.moveTo(barb, y - 3)
    pen.lineTo(tip, y)
    pen.lineTo(barb, y + 3)
  }
  pen.stroke()
}
