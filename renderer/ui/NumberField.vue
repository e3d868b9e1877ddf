<script setup lang="ts">
import { ref } from 'vue'

defineProps<{ value: number | null; label: string; unit: string }>()
const emit = defineEmits<{ commit: [value: number] }>()

/** What is being typed. Otherwise the field shows the bench's value, so that a refused one does not linger. */
const draft = ref<string | null>(null)

function commit(): void {
  const typed = Number.parseFloat(draft.value?.replace(',', '.') ?? '')
  draft.value = null
  if (Number.isFinite(typed)) emit('commit', typed)
}
</script>

<template>
  <label class="field" :title="label">
    <input
      inputmode="decimal"
      :aria-label="label"
      :value="draft ?? value"
      @input="draft = ($event.target as HTMLInputElement).value"
      @blur="commit"
      @keydown.enter="commit"
      @keydown.esc="draft = null"
    />
    <span class="muted">{{ unit }}</span>
  </label>
</template>

<style scoped>
.field {
  display: inline-flex;
  gap: 3px;
  align-items: center;
}
input {
  width: 38px;
  padding: 0 4px;
  text-align: right;
}
</style>
