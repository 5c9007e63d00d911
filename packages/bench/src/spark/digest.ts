import { createHash } from 'node:crypto';
import type { RecordBatch } from 'apache-arrow';

/** Stands for an embedder: it costs a fixed amount of one core for each row, and little else. */
export default function digest(batch: RecordBatch, { rounds }: { rounds: number }): { digest: string }[] {
  return Array.from(batch.getChild('text') ?? [], (text: string) => {
    const bytes = Buffer.alloc(16 << 10, text);
    for (let round = 0; round < rounds; round++) bytes.fill(createHash('sha512').update(bytes).digest());
    return { digest: bytes.toString('hex', 0, 16) };
  });
}
