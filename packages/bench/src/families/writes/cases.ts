import type { Case } from '../../engines/case.js';

const WRITE = { writes: 'id', synced: true };

export const CASES = {
  writeVectors: { ...WRITE, title: 'Write 1M x 128 floats from Arrow', target: 4, needs: ['vectors'] },
  writeRows: { ...WRITE, title: 'Write 200,000 row objects', target: 8, needs: [] },
  writeLineitem: {
    ...WRITE,
    title: 'Write TPC-H lineitem, scale 1',
    needs: ['lineitem'],
    writes: 'l_orderkey',
    rounds: 2,
  },
  writeDocuments: { ...WRITE, title: 'Write 1M documents from Arrow', needs: ['documents'] },
  append: { ...WRITE, title: 'Append 10 rows, 300 times', target: 2, needs: [] },
} satisfies Record<string, Case>;

export function rowObjects(start: number, count: number): Record<string, unknown>[] {
  return Array.from({ length: count }, (_, offset) => {
    const id = start + offset;
    const vector = Array.from({ length: 32 }, (_, place) => ((id * 31 + place * 17) % 1000) / 1000);
    return { id, price: (id % 9973) / 100, text: `item ${id} of group ${id % 97}`, vector };
  });
}

export function smallAppends(): Record<string, unknown>[][] {
  return Array.from({ length: 300 }, (_, call) => rowObjects(10 + call * 10, 10));
}
