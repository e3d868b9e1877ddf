import { defineStore } from 'pinia'
import { computed, watch } from 'vue'
import { z } from 'zod'
import { pinName } from '../../../preload/fields'
import { useBench } from '../../bench/store'
import { usePreference } from '../../ui/preference'
import { useTheme } from '../../ui/theme'

const MOST_AUTOMATIC = 12
const choices = z.object({ firmware: z.string(), placed: z.array(pinName), removed: z.array(pinName) })

/** The pins that have a lane: those an example names, or else those that move, as amended by the user. */
export const useProbes = defineStore('probes', () => {
  const bench = useBench()
  const theme = useTheme()
  const user = usePreference('probes', choices, { firmware: '', placed: [], removed: [] })

  const pins = computed<readonly string[]>((before) => {
    const named = bench.session?.firmware?.probes ?? []
    const automatic = named.length > 0 ? named : (bench.status?.activePins.slice(0, MOST_AUTOMATIC) ?? [])
    const all = [...new Set([...user.value.placed, ...automatic])].filter((pin) => !user.value.removed.includes(pin))
    // The status changes 30 times a second and this list hardly ever.
    return before && before.join() === all.join() ? before : all
  })

  /** A lane keeps its colour when others move or go, and a new one takes the first that is free. */
  const traces = computed<ReadonlyMap<string, number>>((before) => {
    const kept = new Map([...(before ?? [])].filter(([pin]) => pins.value.includes(pin)))
    for (const pin of pins.value.filter((other) => !kept.has(other))) {
      const taken = new Set(kept.values())
      kept.set(
        pin,
        pins.value.findIndex((_, trace) => !taken.has(trace)),
      )
    }
    return kept
  })

  function colorOf(pin: string): string | undefined {
    const trace = traces.value.get(pin)
    return trace === undefined ? undefined : theme.trace(trace)
  }

  /** Adds the pin's lane, or moves it. */
  function place(pin: string, index = pins.value.length): void {
    user.value.placed = pins.value.filter((other) => other !== pin).toSpliced(index, 0, pin)
    user.value.removed = user.value.removed.filter((other) => other !== pin)
  }

  function toggle(pin: string): void {
    if (pins.value.includes(pin)) user.value.removed.push(pin)
    else place(pin)
  }

  watch(
    () => bench.firmwareKey && `${bench.session?.board.name} ${bench.firmwareKey}`,
    (firmware) => {
      if (firmware && firmware !== user.value.firmware) user.value = { firmware, placed: [], removed: [] }
    },
    { immediate: true, flush: 'sync' },
  )

  return { pins, colorOf, place, toggle }
})
