// Adds items to a list for as long as it lives, and prints each once the save is confirmed.

import { openSavedLists } from "../../src/lists/saved-lists.ts";

const saved = openSavedLists(Bun.argv[2]);
for (;;) {
  const item = crypto.randomUUID();
  await saved.change((lists) => {
    lists[0] = { name: "Shopping", items: [...(lists[0]?.items ?? []), item] };
  });
  console.log(item);
}
