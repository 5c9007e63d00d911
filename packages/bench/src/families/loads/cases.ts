import type { Case } from '../../engines/case.js';

/** The peer is a Python process that reads the file with pyarrow and writes it with pylance. */
function loading(title: string, file: string, writes: string): Case & { parameters: string } {
  return {
    title: `Load ${title}, whole process`,
    needs: ['files'],
    writes,
    cold: true,
    pylanceTarget: 0.5,
    parameters: file,
  };
}

export const CASES = {
  loadCsv: loading('1M documents from CSV', 'documents.csv', 'id'),
  loadJsonLines: loading('1M documents from JSON Lines', 'documents.jsonl', 'id'),
  loadParquet: loading('1M documents from Parquet', 'documents.parquet', 'id'),
  loadLineitemCsv: loading('2M rows of lineitem from CSV', 'lineitem.csv', 'l_orderkey'),
  loadLineitemParquet: loading('2M rows of lineitem from Parquet with zstd', 'lineitem.parquet', 'l_orderkey'),
} satisfies Record<string, Case>;
