import type { XmlElement } from '../text/xml.js';

const PARAGRAPH = /^(p|div|h[1-6]|ul|ol|dl|table|blockquote|pre|hr)$/;
const LINE = /^(li|tr|dt|dd|caption)$/;

/** Rich text as plain text that keeps its paragraphs, lists and table rows, and names what is embedded in it. */
export function textOfXhtml(element: XmlElement): string {
  return render(element, false)
    .split('\n')
    .map((line) => line.trim())
    .join('\n')
    .replace(/\n{3,}/g, '\n\n')
    .trim();
}

function render({ name, attributes, content }: XmlElement, keepsBreaks: boolean): string {
  const inner = content
    .map((part) =>
      typeof part !== 'string'
        ? render(part, keepsBreaks || name === 'pre')
        : keepsBreaks || name === 'pre'
          ? part
          : part.replace(/[ \t\n]+/g, ' '),
    )
    .join('');
  if (name === 'br') return '\n';
  if (name === 'object' || name === 'img') return `[${attributes.data ?? attributes.src ?? inner.trim()}]`;
  if (name === 'a' && attributes.href && attributes.href !== inner) return `[${inner}](${attributes.href})`;
  // Text that is struck through would otherwise read as if it still held.
  if (/^(del|s|strike)$/.test(name) || attributes.style?.includes('line-through')) return `~~${inner}~~`;
  if (name === 'sup') return `^${inner}`;
  if (name === 'td' || name === 'th') return `${inner.trim().replace(/\s*\n\s*/g, ' ')} | `;
  if (LINE.test(name)) return `\n${name === 'li' ? '- ' : name === 'tr' ? '| ' : ''}${inner.trim()}`;
  return PARAGRAPH.test(name) ? `\n\n${inner}\n\n` : inner;
}
