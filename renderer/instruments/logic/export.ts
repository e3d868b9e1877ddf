import { saveFile } from '../../bench/files'
import { useBench } from '../../bench/store'

/** Saves every pin that changed, over a stretch of time or over the whole capture. */
export async function exportVcd(stretch: { from: number; to: number } | null): Promise<void> {
  const bench = useBench()
  const { suggestedName } = await bench.request('exportVcd', { ...stretch })
  // A browser may keep blobs on disk, but never strings.
  const pieces: Blob[] = []
  for (let done = false; !done;) {
    const piece = await bench.request('exportNext', {})
    pieces.push(new Blob([piece.text]))
    done = piece.done
  }
  saveFile(suggestedName, new Blob(pieces))
}
