<script setup lang="ts">
import { X } from '@lucide/vue'
import { onMounted, useTemplateRef } from 'vue'
import IconButton from './IconButton.vue'

defineProps<{ title: string }>()
defineEmits<{ close: [] }>()

const dialog = useTemplateRef('dialog')
onMounted(() => {
  dialog.value?.showModal()
  dialog.value?.focus()
})
</script>

<template>
  <dialog ref="dialog" tabindex="-1" :aria-label="title" @close="$emit('close')" @click.self="dialog?.close()">
    <header class="bar">
      <h2>{{ title }}</h2>
      <IconButton class="end" :icon="X" label="Close" @click="dialog?.close()" />
    </header>
    <div class="content"><slot /></div>
  </dialog>
</template>

<style scoped>
dialog {
  width: min(860px, 92vw);
  padding: 0;
  border: 1px solid var(--border);
  border-radius: 8px;
  outline: none;
  background: var(--plot);
  color: inherit;
  box-shadow: var(--shadow);
}
dialog::backdrop {
  background: #0008;
}
.bar {
  height: 38px;
  padding-left: 20px;
}
.content {
  padding: 20px;
}
</style>
