import type { Case } from '../../engines/case.js';

/** The row numbers of each take. */
export type Takes = readonly (readonly number[])[];

function takesOf(calls: number, rows: number, of: number): Takes {
  // A stride that is prime to the row count scatters the rows, and repeats none.
  const rowAt = (place: number): number => (place * 618_041) % of;
  return Array.from({ length: calls }, (_, call) => Array.from({ length: rows }, (_, at) => rowAt(call * rows + at)));
}

// A handle of LanceDB or pylance looks for no newer version unless told to, and one of Pennon does unless told not to. So in
// a case that says "newest version" each engine looks before every read, and in the other scans and takes none does.
export const CASES = {
  scanVectors: { title: 'Scan the vectors', target: 4, needs: ['vectors'] },
  scanLineitem: { title: 'Scan lineitem to Arrow', target: 4, needs: ['lineitem'], rounds: 2 },
  scanDocuments: { title: 'Scan 1M documents to Arrow', needs: ['documents'] },
  filterLineitem: {
    title: 'Selective filter on lineitem',
    target: 4,
    needs: ['lineitem'],
    parameters: "l_shipdate = DATE '1995-03-15' AND l_linenumber = 7",
  },
  takeOne: { title: 'Take 1 row, 2,000 times', target: 10, needs: ['vectors'], parameters: takesOf(2000, 1, 1e6) },
  takeOneNewest: {
    title: 'Take 1 row of the newest version, 1,000 times',
    needs: ['vectors'],
    parameters: takesOf(1000, 1, 1e6),
  },
  takeHundred: { title: 'Take 100 rows, 200 times', target: 3, needs: ['vectors'], parameters: takesOf(200, 100, 1e6) },
  open: { title: 'Open a table, warm, 2,000 times', target: 1, needs: ['vectors'] },
  openRemembered: {
    title: 'The same, with a `read_consistency_interval`',
    target: 1,
    needs: ['vectors'],
  },
  list: { title: 'List a namespace of 10,000 tables, 10 times', target: 1, needs: ['namespace'] },
  firstRow: { title: 'Import, open and read a first row', target: 1, needs: ['vectors'], cold: true },
  s3Scan: { title: 'Scan 100 MB on S3, 20 ms a request', target: 1, needs: ['s3'] },
  s3Take: { title: 'Take 10 rows on S3, 20 times', target: 1, needs: ['s3'], parameters: takesOf(20, 10, 200_000) },
  s3TakeNewest: {
    title: 'Take 10 rows of the newest version on S3, 20 times',
    target: 1,
    needs: ['s3'],
    parameters: takesOf(20, 10, 200_000),
  },
} satisfies Record<string, Case>;
