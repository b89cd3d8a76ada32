// Plugins for the bundle. Each rewrites code that Node 20 runs slowly into code that means the same.
import { Visitor } from 'rolldown/utils';

/**
 * V8 gives each object made by `{ ...a, b }` a hidden class of its own. That makes it ten times slower to create, and
 * slows every function that reads it. A literal that starts with anything else shares its class.
 */
const sharedClasses = {
  name: 'shared-classes',
  renderChunk(code) {
    const starts = [];
    new Visitor({
      ObjectExpression({ properties: [first, ...others] }) {
        const setsPrototype = others.some(({ key }) => (key?.name ?? key?.value) === '__proto__');
        if (first?.type === 'SpreadElement' && others.length > 0 && !setsPrototype) starts.push(first.start);
      },
    }).visit(this.parse(code));
    return [0, ...starts.sort((a, b) => a - b)]
      .map((start, at, all) => code.slice(start, all[at + 1]))
      .join('__proto__: globalThis.Object.prototype, ');
  },
};

/** markdown-it sets its class fields through a helper, which takes a tenth of the time to read Markdown. */
const plainFields = {
  name: 'plain-fields',
  transform: {
    filter: { id: /markdown-it\.mjs$/ },
    handler: (code) =>
      code.replace(
        /_defineProperty\(\s*this,\s*(?:\/\*(?:(?!\*\/)[^])*\*\/\s*)?"(\w+)",/g,
        'void (this.$1 =',
      ),
  },
};

export const REWRITES = [sharedClasses, plainFields];
