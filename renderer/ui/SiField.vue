<script setup lang="ts">
import { computed, ref } from 'vue'
import { formatSi, parseSi } from '../../preload/si'

const props = defineProps<{ value: number; label: string; unit: string }>()
const emit = defineEmits<{ commit: [value: number] }>()

/** What is being typed. Otherwise the field shows the bench's value, so that a refused one does not linger. */
const draft = ref<string | null>(null)
const typed = computed(() => parseSi(draft.value?.replace(',', '.') ?? '', props.unit))
const shown = computed(() =>
  /^[%°]?$/.test(props.unit) ? `${Number(props.value.toFixed(4))}${props.unit}` : formatSi(props.value, props.unit, 6),
)

function commit(): void {
  if (typed.value !== null) emit('commit', typed.value)
  draft.value = null
}
</script>

<template>
  <label>
    <span class="muted">{{ label }}</span>
    <input
      :value="draft ?? shown"
      :aria-invalid="draft !== null && typed === null"
      @focus="($event.target as HTMLInputElement).select()"
      @input="draft = ($event.target as HTMLInputElement).value"
      @blur="commit"
      @keydown.enter="commit"
      @keydown.esc="draft = null"
    />
  </label>
</template>

<style scoped>
input[aria-invalid='true'] {
  text-decoration: underline wavy;
}
</style>
