<script setup lang="ts">
import { computed } from 'vue'
import { useBench } from '../bench/store'
import SeverityIcon from '../ui/SeverityIcon.vue'
import FindingRow from './FindingRow.vue'

const SEVERITIES = ['error', 'warning', 'note'] as const

const bench = useBench()
const groups = computed(() =>
  SEVERITIES.map((severity) => ({
    severity,
    findings: bench.findings.filter((finding) => finding.severity === severity),
  })).filter(({ findings }) => findings.length > 0),
)
</script>

<template>
  <section class="column" aria-label="Findings">
    <header class="bar">
      <h2>Findings</h2>
      <span v-for="{ severity, findings } in groups" :key="severity" class="count">
        <SeverityIcon :severity="severity" /> {{ findings.length }}
      </span>
    </header>
    <ul v-if="groups.length > 0" class="grow">
      <FindingRow
        v-for="finding in groups.flatMap(({ findings }) => findings)"
        :key="`${finding.id} ${finding.subject}`"
        :finding="finding"
      />
    </ul>
    <p v-else class="placeholder">None so far. A missing clock, a stuck wait or a fault shows here with its fix.</p>
  </section>
</template>

<style scoped>
.count {
  display: flex;
  gap: 4px;
  align-items: center;
  margin-left: 8px;
}
ul {
  overflow: hidden auto;
}
</style>
