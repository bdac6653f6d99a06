/** Every list of the home: the two that always exist, those of the settings, those made later, and Home Assistant's. */
import { PikaError } from "../base/errors.ts";
import { fold } from "../grammar/fold.ts";
import type { HomeAssistantServices } from "../home/device.ts";
import type { Language } from "../language/language.ts";
import { openSavedLists, type SavedList } from "./saved-lists.ts";
import { LIST_LIMITS, type ListSettings } from "./settings.ts";
import { type TodoEntity, todoEntities } from "./todo-entities.ts";

const GLANCE_MS = 2000;

export interface List {
  name: string;
  /** The same for every way to say its name. */
  key: string;
  /** Only one that was made by voice or in the console can be deleted. */
  isFixed: boolean;
  /** What the device holds. A list of Home Assistant's has some if they were added before Pika knew of it. */
  saved: string[];
  entity?: TodoEntity;
}

export interface ListView {
  name: string;
  items: string[];
  fixed: boolean;
  /** Home Assistant did not answer, so these are the items last seen. */
  stale?: true;
}

export const listKey = (name: string, language: Language): string =>
  language.rewritten(fold(name).trim(), "lists.same_name") || name;

export class Lists {
  private readonly file;
  private readonly lastSeen = new Map<string, string[]>();

  constructor(
    folder: string,
    private readonly now: () => { settings: ListSettings; language: Language; homeAssistant?: HomeAssistantServices },
  ) {
    this.file = openSavedLists(folder);
  }

  /** The shopping list comes first. */
  async all(): Promise<List[]> {
    const saved = await this.file.read();
    const { settings, language, homeAssistant } = this.now();
    const lists = new Map<string, List>();
    const put = (name: string, more?: Partial<List>): void => {
      const key = listKey(name, language);
      lists.set(key, { saved: [], isFixed: true, ...lists.get(key), name, key, ...more });
    };
    for (const name of language.entry<string[]>("lists.built_in")) put(name);
    for (const { name } of settings.lists) put(name);
    for (const entity of todoEntities(homeAssistant)) put(entity.name, { entity });
    for (const { name, items } of saved) {
      const known = lists.get(listKey(name, language));
      put(known?.name ?? name, { saved: items, isFixed: known !== undefined });
    }
    return [...lists.values()];
  }

  async itemsOf({ key, saved, entity }: List, signal: AbortSignal): Promise<string[]> {
    const theirs = (await entity?.items(signal)) ?? [];
    if (entity) this.lastSeen.set(key, theirs);
    return [...theirs, ...saved];
  }

  /** It does not wait long for Home Assistant. */
  async views(): Promise<ListView[]> {
    const signal = AbortSignal.timeout(GLANCE_MS);
    const viewOf = async (list: List): Promise<ListView> => {
      const about = { name: list.name, fixed: list.isFixed };
      return this.itemsOf(list, signal).then(
        (items) => ({ ...about, items }),
        () => ({ ...about, items: [...(this.lastSeen.get(list.key) ?? []), ...list.saved], stale: true }),
      );
    };
    return Promise.all((await this.all()).map(viewOf));
  }

  async add(list: List, items: string[], signal: AbortSignal): Promise<void> {
    if (list.entity) {
      for (const item of items) await list.entity.add(item, signal);
      return;
    }
    await this.edit(list.name, (saved) => {
      saved.items = [...new Set([...saved.items, ...items])];
      if (saved.items.length > LIST_LIMITS.items) throw this.refusal("lists.full", LIST_LIMITS.items);
    });
  }

  async remove(list: List, items: string[], signal: AbortSignal): Promise<void> {
    await list.entity?.tickOff(items, signal);
    if (!list.saved.some((item) => items.includes(item))) return;
    await this.edit(list.name, (saved) => {
      saved.items = saved.items.filter((item) => !items.includes(item));
    });
  }

  async create(name: string): Promise<List> {
    if ((await this.all()).length >= LIST_LIMITS.lists) throw this.refusal("lists.too_many", LIST_LIMITS.lists);
    await this.edit(name, () => {});
    return { name, key: listKey(name, this.now().language), isFixed: false, saved: [] };
  }

  /** Resolves with what was on it. */
  delete({ name }: List): Promise<string[]> {
    return this.edit(name, (saved, lists) => {
      lists.splice(lists.indexOf(saved), 1);
      return saved.items;
    });
  }

  private edit<T>(name: string, change: (saved: SavedList, lists: SavedList[]) => T): Promise<T> {
    const { language } = this.now();
    return this.file.change((lists) => {
      const known = lists.find((list) => listKey(list.name, language) === listKey(name, language));
      const saved = known ?? { name, items: [] };
      if (!known) lists.push(saved);
      return change(saved, lists);
    });
  }

  private refusal(key: string, most: number): PikaError {
    return new PikaError("limit", this.now().language.say(key, { most }));
  }
}
