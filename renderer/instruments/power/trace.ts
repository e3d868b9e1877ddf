import { computed, type ComputedRef, type Ref } from 'vue'
import { MOST_PIXELS } from '../../../preload/instruments/logic'
import type { Stretch, WakeUps } from '../../../preload/instruments/power'
import { useQuery } from '../../bench/query'
import { useBench } from '../../bench/store'
import { useAxis } from '../../time/axis'
import { useBaseline } from './baseline'
import { type Columns, columnsOf, extentOf, type Placement } from './columns'
import { linearScale, logScale, type Scale } from './scale'
import { usePower } from './store'

/** What the log axis spans at least. */
const FIRST_EXTENT = { least: 1e-6, most: 1e-3 }

/** All that the plot draws. It is replaced whole, so its samples stay out of Vue's reactivity. */
export interface TraceView {
  readonly place: Placement
  readonly stretches: readonly Stretch[]
  readonly wakeUps: readonly WakeUps[]
  readonly columns: Columns
  readonly ghost: Columns
}

/** The trace in view and the axis that suits it, for a plot of `height` pixels. */
export function useTrace(height: Readonly<Ref<number>>): { view: ComputedRef<TraceView>; scale: ComputedRef<Scale> } {
  const axis = useAxis()
  const baseline = useBaseline()
  const bench = useBench()
  const power = usePower()

  // Summing a long, busy record takes the emulator's time, so a running view waits until it has moved visibly.
  const wanted = computed<{ from: number; to: number; filledTo: number; width: number }>((before) => {
    const next = { from: axis.gridFrom, to: axis.gridFrom + axis.span, filledTo: axis.filledTo, width: axis.width }
    if (!before || !bench.running || before.width !== next.width || before.filledTo <= 0) return next
    const moved = (['from', 'to', 'filledTo'] as const).map((key) => Math.abs(next[key] - before[key]))
    return Math.max(...moved) < axis.secondsPerPixel / 2 ? before : next
  })
  const reply = useQuery('powerTrace', () => {
    const { from, to, filledTo, width } = wanted.value
    return filledTo > 0 ? { from, to, pixels: Math.min(width, MOST_PIXELS) } : null
  })

  // Zoom and drag move the last reply at once. A live one is always a little behind, and would flicker if moved.
  const place = computed((): Placement => {
    const { width } = axis
    if (axis.mode === 'held' || !reply.value)
      return { from: axis.gridFrom, secondsPerPixel: axis.secondsPerPixel, width }
    return { from: reply.value.from, secondsPerPixel: (reply.value.to - reply.value.from) / width, width }
  })

  const view = computed((): TraceView => {
    const { stretches = [], wakeUps = [] } = reply.value ?? {}
    const columns = columnsOf(stretches, place.value)
    return {
      place: place.value,
      stretches,
      wakeUps,
      columns,
      ghost: columnsOf(baseline.kept?.outline ?? [], place.value),
    }
  })

  const inView = computed(() => {
    const [own, ghost] = [view.value.columns, view.value.ghost].map(extentOf)
    return { least: Math.min(own[0], ghost[0]), most: Math.max(own[1], ghost[1]) }
  })

  /** It only grows during a run, so that the log axis holds still as bursts come and go. */
  const seen = computed<{ generation?: number; least: number; most: number }>((before) => {
    const { least, most } = before && before.generation === bench.generation ? before : FIRST_EXTENT
    return {
      generation: bench.generation,
      least: Math.min(least, inView.value.least),
      most: Math.max(most, inView.value.most),
    }
  })

  const scale = computed(() =>
    power.logarithmic
      ? logScale(seen.value.least, seen.value.most, height.value)
      : linearScale(inView.value.most, height.value),
  )
  return { view, scale }
}
