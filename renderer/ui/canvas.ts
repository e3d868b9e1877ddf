import { useDevicePixelRatio, useElementSize } from '@vueuse/core'
import { type Ref, watchPostEffect } from 'vue'

/** Paints in CSS pixels at the screen's resolution, and again whenever anything that `paint` reads has changed. */
export function usePainter(
  canvas: Readonly<Ref<HTMLCanvasElement | null>>,
  paint: (pen: CanvasRenderingContext2D, width: number, height: number) => void,
): void {
  const { width, height } = useElementSize(canvas)
  const { pixelRatio } = useDevicePixelRatio()
  watchPostEffect(() => {
    const pen = canvas.value?.getContext('2d')
    if (!pen) return
    const size = {
      width: Math.round(width.value * pixelRatio.value),
      height: Math.round(height.value * pixelRatio.value),
    }
    if (pen.canvas.width !== size.width || pen.canvas.height !== size.height) Object.assign(pen.canvas, size)
    pen.setTransform(pixelRatio.value, 0, 0, pixelRatio.value, 0, 0)
    pen.clearRect(0, 0, width.value, height.value)
    paint(pen, width.value, height.value)
  })
}
