export default function* words(batch) {
  for (const { id, text } of batch) for (const word of text.split(' ')) yield { id, word };
}
