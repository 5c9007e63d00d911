import { speedUpOf } from './report.js';
import type { CaseResult } from './run-case.js';

const [LABEL_WIDTH, PLOT_WIDTH, ROW_HEIGHT, TOP] = [340, 480, 24, 52];
const TICKS = [0.25, 0.5, 1, 2, 4, 8, 16, 32];

function xOf(speedUp: number): number {
  const [low, high] = [Math.log2(TICKS[0]), Math.log2(TICKS[TICKS.length - 1])];
  const share = Math.min(1, Math.max(0, (Math.log2(speedUp) - low) / (high - low)));
  return Math.round(LABEL_WIDTH + share * PLOT_WIDTH);
}

/** An SVG of the speed-ups over LanceDB, on a logarithmic scale. */
export function chartOf(results: readonly CaseResult[]): string {
  const compared = results.filter(({ samples }) => samples.lancedb !== undefined);
  const [width, height] = [LABEL_WIDTH + PLOT_WIDTH + 60, TOP + compared.length * ROW_HEIGHT + 10];
  const grid = TICKS.flatMap((tick) => [
    `<path d="M${xOf(tick)} ${TOP - 4}V${height - 10}" stroke="${tick === 1 ? '#555' : '#ddd'}"/>`,
    `<text x="${xOf(tick)}" y="${TOP - 10}" text-anchor="middle">${tick}x</text>`,
  ]);
  const bars = compared.flatMap((result, row) => {
    const { title, target } = result;
    const [speedUp, y] = [speedUpOf(result), TOP + row * ROW_HEIGHT];
    const [from, to] = [xOf(1), xOf(speedUp)].sort((a, b) => a - b);
    const colour = speedUp < target ? '#e08a2e' : '#2e7fb8';
    return [
      `<text x="${LABEL_WIDTH - 10}" y="${y + 15}" text-anchor="end">${title}</text>`,
      `<rect x="${from}" y="${y + 4}" width="${to - from}" height="15" fill="${colour}"/>`,
      `<path d="M${xOf(target)} ${y + 1}v21" stroke="#000" stroke-width="2"/>`,
      `<text x="${Math.max(to, xOf(target)) + 6}" y="${y + 15}">${speedUp.toFixed(1)}x</text>`,
    ];
  });
  const title = 'Speed-up over @lancedb/lancedb. The mark is the target; orange misses it.';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="12">`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="${width / 2}" y="18" text-anchor="middle" font-weight="bold">${title}</text>`,
    ...grid,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
