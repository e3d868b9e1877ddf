import { defineStore } from 'pinia'
import { computed, markRaw } from 'vue'
import { z } from 'zod'
import { codeFigures, figures, stretch } from '../../../preload/instruments/power'
import { useQuery } from '../../bench/query'
import { useBench } from '../../bench/store'
import { useAxis } from '../../time/axis'
import { usePreference } from '../../ui/preference'
import { usePower } from './store'

const baselineSchema = z.object({
  firmware: z.string(),
  board: z.string(),
  vdd: z.number(),
  temperature: z.number(),
  figures,
  code: codeFigures,
  outline: z.array(stretch),
})

/** A run that is kept, and the same stretch of time in the present run. */
export const useBaseline = defineStore('baseline', () => {
  const axis = useAxis()
  const bench = useBench()
  const power = usePower()
  const kept = usePreference('baseline', baselineSchema.transform(markRaw).nullable(), null)

  /** It stops changing once the run has passed the end of the baseline, and so the queries below stop too. */
  const reached = computed(() => Math.min(power.calmNow, kept.value?.figures.to ?? 0))
  const present = useQuery('powerFigures', () =>
    kept.value && reached.value > 0 ? { range: { from: kept.value.figures.from, to: reached.value } } : null,
  )
  const presentCode = useQuery('powerByCode', () => (kept.value && reached.value > 0 ? {} : null))

  /** Keeps the selection or, without one, all that is recorded. */
  async function keep(): Promise<void> {
    const range = axis.selection ?? { from: 0, to: axis.now }
    const [figures, code, outline] = await Promise.all([
      bench.request('powerFigures', { range }),
      bench.request('powerByCode', {}),
      bench.request('powerOutline', range),
    ])
    const { session } = bench
    if (!figures || !session?.firmware) throw new Error('Baseline: nothing is recorded in that range')
    const { firmware, board, vdd, temperature } = session
    kept.value = markRaw({ firmware: firmware.name, board: board.title, vdd, temperature, figures, code, outline })
  }

  function forget(): void {
    kept.value = null
  }

  return { kept, reached, present, presentCode, keep, forget }
})
