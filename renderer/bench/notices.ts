import { defineStore } from 'pinia'
import { ref } from 'vue'
import type { Events } from '../../preload/protocol'

export type Notice = Events['notice'] & { readonly id: number }

const NOTE_MS = 4000
const READING_MS_PER_CHARACTER = 60
const MOST_SHOWN = 4

/** Messages over the window. A note goes by itself; an error stays until it is dismissed or the bench starts anew. */
export const useNotices = defineStore('notices', () => {
  const shown = ref<Notice[]>([])
  let lastId = 0

  function dismiss(id: number): void {
    shown.value = shown.value.filter((notice) => notice.id !== id)
  }

  function show(severity: Notice['severity'], message: string): void {
    const id = ++lastId
    const others = shown.value.filter((notice) => notice.message !== message)
    shown.value = [...others, { id, severity, message }].slice(-MOST_SHOWN)
    if (severity === 'note') setTimeout(() => dismiss(id), NOTE_MS + message.length * READING_MS_PER_CHARACTER)
  }

  function report(error: Error): void {
    show('error', error.message)
  }

  function dismissErrors(): void {
    shown.value = shown.value.filter(({ severity }) => severity !== 'error')
  }

  return { shown, show, report, dismiss, dismissErrors }
})
