<!-- Why the bench has stopped, and the one step that gets it going again. -->
<script setup lang="ts">
import { computed } from 'vue'
import { useNotices } from '../bench/notices'
import { useBench } from '../bench/store'
import SeverityIcon from '../ui/SeverityIcon.vue'

const bench = useBench()
const notices = useNotices()

const trouble = computed(() => {
  const { state, reason } = bench.session ?? {}
  if (bench.lost) {
    const message =
      'The connection to the bench is lost. If l4bench was started again, open the new URL that it printed.'
    return {
      severity: 'error',
      message,
      remedy: 'Reconnect',
      apply: () => bench.connect().catch(notices.report),
    } as const
  }
  if (state === 'crashed') {
    return { severity: 'error', message: reason, remedy: 'Restart', apply: () => bench.act('reload', {}) } as const
  }
  if (state === 'halted') {
    return { severity: 'warning', message: reason, remedy: 'Reset', apply: () => bench.act('reset', {}) } as const
  }
  return null
})
</script>

<template>
  <div v-if="trouble" class="banner" role="alert" :style="{ '--severity': `var(--${trouble.severity})` }">
    <SeverityIcon :severity="trouble.severity" />
    <span class="selectable">{{ trouble.message }}</span>
    <button class="primary" @click="trouble.apply">{{ trouble.remedy }}</button>
  </div>
</template>

<style scoped>
.banner {
  display: flex;
  gap: 10px;
  align-items: center;
  padding: 5px 10px;
  border-bottom: 1px solid var(--border);
  background: color-mix(in srgb, var(--severity) 14%, var(--panel));
}
</style>
