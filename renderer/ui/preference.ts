import { type Ref, ref, watch } from 'vue'
import type { z } from 'zod'

/** A value that the window remembers. What is stored is checked, and anything damaged gives way to `initial`. */
export function usePreference<T>(name: string, schema: z.ZodType<T>, initial: T): Ref<T> {
  const key = `l4bench.1.${name}`
  const value = ref(initial) as Ref<T>
  try {
    value.value = schema.parse(JSON.parse(localStorage.getItem(key) ?? ''))
  } catch {
    // Never stored, or not usable.
  }
  watch(value, () => localStorage.setItem(key, JSON.stringify(value.value)), { deep: true })
  return value
}
