import { usePreferredDark } from '@vueuse/core'
import { defineStore } from 'pinia'
import { computed, watchEffect } from 'vue'
import { z } from 'zod'
import { usePreference } from './preference'

const DARK = {
  plot: '#101317',
  panel: '#171b21',
  raised: '#222831',
  border: '#2b323d',
  grid: '#1d222a',
  text: '#dde3ea',
  muted: '#8f9bab',
  accent: '#5aa7ff',
  good: '#4cc98a',
  note: '#7fa6d6',
  warning: '#e8b04a',
  error: '#ff7b72',
  cursor: '#e6d27a',
}

const LIGHT: typeof DARK = {
  plot: '#ffffff',
  panel: '#f4f6f8',
  raised: '#e6eaef',
  border: '#d3d9e0',
  grid: '#edf0f3',
  text: '#1d242d',
  muted: '#5b6675',
  accent: '#1766d1',
  good: '#14804a',
  note: '#3f6ba6',
  warning: '#9a6200',
  error: '#c9302a',
  cursor: '#8a6d00',
}

const TRACES = {
  dark: ['#4cc98a', '#5aa7ff', '#f2a05a', '#c792ea', '#4fd1d9', '#f28bb0', '#b8d15a', '#a9b4c4'],
  light: ['#14804a', '#1766d1', '#bd5b00', '#8544bd', '#0a7f88', '#c2356f', '#667d00', '#566273'],
}

export type Palette = typeof DARK

export const MONO_FONT = "ui-monospace, 'SF Mono', 'Cascadia Mono', Consolas, 'DejaVu Sans Mono', monospace"

/** Colours for canvases and charts. Style sheets get the same ones as variables, such as `var(--accent)`. */
export const useTheme = defineStore('theme', () => {
  const systemIsDark = usePreferredDark()
  const chosen = usePreference('theme', z.enum(['dark', 'light']).nullable(), null)
  const name = computed(() => chosen.value ?? (systemIsDark.value ? 'dark' : 'light'))
  const colors = computed(() => (name.value === 'dark' ? DARK : LIGHT))

  watchEffect(() => {
    const { style } = document.documentElement
    style.colorScheme = name.value
    for (const [key, value] of Object.entries({ ...colors.value, mono: MONO_FONT }))
      style.setProperty(`--${key}`, value)
  })

  function trace(index: number): string {
    const traces = TRACES[name.value]
    return traces[index % traces.length]
  }

  function toggle(): void {
    chosen.value = name.value === 'dark' ? 'light' : 'dark'
  }

  return { name, colors, trace, toggle }
})
