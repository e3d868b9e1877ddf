<!-- The rows of one instrument: its tools, then a gutter of labels beside plots that line up with the ruler. -->
<script setup lang="ts">
defineProps<{ title: string }>()
</script>

<template>
  <section class="column grow" :aria-label="title">
    <header class="bar">
      <h2>{{ title }}</h2>
      <slot name="tools" />
    </header>
    <div class="scroller grow">
      <div class="rows">
        <div class="gutter"><slot name="gutter" /></div>
        <slot />
      </div>
    </div>
  </section>
</template>

<style scoped>
.bar {
  height: 28px;
}
h2 {
  flex: none;
  width: calc(var(--gutter) - 10px);
}
.scroller {
  overflow: hidden auto;
  background: var(--plot);
}
.rows {
  display: flex;
  min-height: 100%;
}
.gutter {
  flex: none;
  width: var(--gutter);
  border-right: 1px solid var(--border);
  background: var(--panel);
}
</style>
