export function createQueue() {
  const ids = new Map();
  let waiting = [];
  return {
    submit({ key = Symbol(), priority = 0, ...job }) {
      if (!ids.has(key)) waiting.push({ ...job, priority, id: ids.set(key, ids.size + 1).size });
      return ids.get(key);
    },
    cancel(id) {
      waiting = waiting.filter((job) => job.id !== id);
    },
    take: () => waiting.sort((a, b) => b.priority - a.priority || a.id - b.id).shift(),
  };
}
