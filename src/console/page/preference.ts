/** A yes or no that this browser remembers. With storage blocked, it lasts as long as the page. */
export function preference(name: string): { isOn(): boolean; set(on: boolean): void } {
  let value = true;
  try {
    value = localStorage.getItem(name) !== "false";
  } catch {}
  return {
    isOn: () => value,
    set(on) {
      value = on;
      try {
        localStorage.setItem(name, String(on));
      } catch {}
    },
  };
}
