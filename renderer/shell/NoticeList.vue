<script setup lang="ts">
import { X } from '@lucide/vue'
import { useNotices } from '../bench/notices'
import IconButton from '../ui/IconButton.vue'
import SeverityIcon from '../ui/SeverityIcon.vue'

const notices = useNotices()
</script>

<template>
  <div class="notices">
    <div v-for="{ id, severity, message } in notices.shown" :key="id" :role="severity === 'error' ? 'alert' : 'status'">
      <SeverityIcon :severity="severity" />
      <p class="grow selectable">{{ message }}</p>
      <IconButton :icon="X" label="Dismiss" @click="notices.dismiss(id)" />
    </div>
  </div>
</template>

<style scoped>
.notices {
  position: fixed;
  right: 14px;
  bottom: 14px;
  z-index: 20;
  display: grid;
  gap: 8px;
  width: 420px;
}
.notices > div {
  display: flex;
  gap: 10px;
  align-items: center;
  padding: 8px 6px 8px 12px;
  border: 1px solid var(--border);
  border-radius: 6px;
  background: var(--raised);
  box-shadow: var(--shadow);
}
.notices > [role='alert'] {
  border-color: var(--error);
}
</style>
