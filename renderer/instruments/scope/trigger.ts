import { computed, type ComputedRef, onScopeDispose, ref, watch } from 'vue'
import type { ScopeSetup } from '../../../preload/instruments/scope'
import { useQuery } from '../../bench/query'
import { useBench } from '../../bench/store'
import { useAxis } from '../../time/axis'
import { useScope } from './store'

export type TriggerMode = ScopeSetup['trigger']['mode']
export type TriggerState = 'Triggered' | 'Untriggered' | 'Waiting' | 'Armed' | 'Caught' | 'Rolling' | 'Held'

const HYSTERESIS_DIVISIONS = 0.4
/** Auto runs free after this long without an edge, or after two sweeps if that is longer. */
const LEAST_PATIENCE = 0.1
/** Anything faster rolls by as a blur. */
const LEAST_ROLL_SCALE = 0.1

/** Anchors the shared time axis to the trigger for as long as the calling component is mounted. */
export function useTrigger(): { state: ComputedRef<TriggerState>; setMode: (mode: TriggerMode) => void } {
  const axis = useAxis()
  const bench = useBench()
  const scope = useScope()
  const mode = computed(() => scope.setup.trigger.mode)
  const armedAt = ref(axis.now)
  /** The edge that the screen shows. */
  const at = ref<number | null>(null)
  const recent = ref(false)
  const source = computed(() => (mode.value === 'roll' ? undefined : scope.triggering?.channel))
  const caught = computed(() => mode.value === 'single' && at.value !== null)

  const reply = useQuery('scopeTrigger', () => {
    if (!source.value || caught.value || axis.mode !== 'live') return null
    const { level, slope, position } = scope.setup.trigger
    const hysteresis = HYSTERESIS_DIVISIONS * source.value.perDivision
    const edge = { probe: scope.probeOf(source.value), level, slope, hysteresis }
    if (mode.value === 'single') return { ...edge, which: 'first', from: armedAt.value, to: axis.now } as const
    // Only an edge whose sweep is complete, so that the screen is always full.
    return { ...edge, which: 'last', from: 0, to: Math.max(0, axis.now - (1 - position) * axis.span) } as const
  })

  watch(reply, (found) => {
    if (!found) return
    recent.value = found.at !== null && found.searchedTo - found.at <= Math.max(LEAST_PATIENCE, 2 * axis.span)
    if (mode.value === 'auto') at.value = recent.value ? found.at : null
    else if (found.at !== null && (mode.value === 'normal' || found.at >= armedAt.value)) at.value = found.at
  })

  watch(
    () => (source.value && at.value !== null ? { at: at.value, position: scope.setup.trigger.position } : null),
    axis.setTrigger,
  )
  onScopeDispose(() => axis.setTrigger(null))

  watch(
    () => bench.generation,
    () => {
      at.value = null
      armedAt.value = 0
    },
  )

  function setMode(next: TriggerMode): void {
    scope.setup.trigger.mode = next
    if (next === 'single') at.value = null
    armedAt.value = axis.now
    axis.follow()
    if (next === 'roll' && axis.ticks.step < LEAST_ROLL_SCALE) scope.setTimeScale(LEAST_ROLL_SCALE)
  }

  const state = computed((): TriggerState => {
    if (axis.mode !== 'live') return 'Held'
    if (mode.value === 'roll') return 'Rolling'
    if (mode.value === 'single') return caught.value ? 'Caught' : 'Armed'
    if (recent.value && source.value) return 'Triggered'
    return mode.value === 'auto' ? 'Untriggered' : 'Waiting'
  })

  return { state, setMode }
}
