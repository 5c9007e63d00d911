import type { CaseResult, EngineName, Sample } from './run-case.js';

type Figure = 'ms' | 'firstMs' | 'peakMiB' | 'longestBlockMs' | 'storedBytes' | 'requests' | 'answer';

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function markdownTable(head: readonly string[], rows: readonly (readonly string[])[]): string {
  return [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

export function rounded(value: number): string {
  return Number.isNaN(value) ? '' : value.toLocaleString('en-US', { maximumFractionDigits: value < 10 ? 1 : 0 });
}

/** The median, or NaN where the engine has no such figure. */
function figureOf({ samples }: CaseResult, engine: EngineName, figure: Figure): number {
  return median((samples[engine] ?? []).map((sample: Sample) => Number(sample[figure] ?? Number.NaN)));
}

export function speedUpOf(result: CaseResult, over: EngineName = 'lancedb'): number {
  return figureOf(result, over, 'ms') / figureOf(result, 'pennon', 'ms');
}

/** The median, and half the range as a share of it. */
function timeOf(result: CaseResult, engine: EngineName): string {
  const times = result.samples[engine]?.map(({ ms }) => ms);
  if (times === undefined) return '';
  if (times.length === 1) return rounded(times[0]);
  return `${rounded(median(times))} ±${Math.round((50 * (Math.max(...times) - Math.min(...times))) / median(times))}%`;
}

function notesOf(result: CaseResult): string {
  const both = (figure: Figure, show: (value: number) => string): string =>
    (['pennon', 'lancedb'] as const).map((engine) => show(figureOf(result, engine, figure))).join(' against ');
  const has = (figure: Figure): boolean => !Number.isNaN(figureOf(result, 'pennon', figure));
  const notes = [
    result.samples['pennon-sync'] && `synced: ${timeOf(result, 'pennon-sync')}`,
    result.samples.plain && `plain file I/O: ${timeOf(result, 'plain')}`,
    has('storedBytes') && `MB stored: ${both('storedBytes', (bytes) => rounded(bytes / 1e6))}`,
    has('requests') && `requests: ${both('requests', rounded)}`,
    result.tolerance !== undefined && `recall: ${both('answer', (recall) => recall.toFixed(3))}`,
  ];
  return notes.filter(Boolean).join('; ');
}

export function reportOf(results: readonly CaseResult[]): string {
  const engines = ['pennon', 'lancedb', 'pylance'] as const;
  const times = results.map((result) => {
    const against = (peer: EngineName, target: number): string[] => {
      const speedUp = speedUpOf(result, peer);
      if (Number.isNaN(speedUp)) return ['', ''];
      return [`${speedUp.toFixed(speedUp < 2 ? 2 : 1)}x`, `${target}x${speedUp < target ? ', missed' : ''}`];
    };
    const cells = engines.map((engine) => timeOf(result, engine));
    return [result.title, ...cells, ...against('lancedb', result.target), ...against('pylance', result.pylanceTarget)];
  });
  const costs = results.map((result) => [
    result.title,
    engines.map((engine) => rounded(figureOf(result, engine, 'firstMs'))).join(' / '),
    engines.map((engine) => rounded(figureOf(result, engine, 'peakMiB'))).join(' / '),
    engines
      .slice(0, 2)
      .map((engine) => rounded(figureOf(result, engine, 'longestBlockMs')))
      .join(' / '),
    notesOf(result),
  ]);
  return [
    markdownTable(
      ['Case', 'Pennon, ms', 'LanceDB, ms', 'pylance, ms', 'Over LanceDB', 'Target', 'Over pylance', 'Target'],
      times,
    ),
    markdownTable(
      [
        'Case',
        'First run, ms: Pennon / LanceDB / pylance',
        'Peak MiB: Pennon / LanceDB / pylance',
        'Longest block, ms: Pennon / LanceDB',
        'Also',
      ],
      costs,
    ),
  ].join('\n\n');
}
