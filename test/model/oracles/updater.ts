/** What the updater must do, as plain rules. `did` is what the latest step alone has done. */
export function updaterOracle() {
  const did = [];
  let now = 0;
  let pika = {};
  let version = { is: "unknown", since: 0 };
  let [outcome, schedule, offer] = [];

  const become = (is) => {
    version = { is, since: now };
  };
  const plan = (next) => {
    schedule = { next, since: now };
  };
  function announce(title, urgency) {
    outcome = title;
    did.push(`show ${title}${urgency}`);
    become("unseen");
  }

  function fail(name) {
    if (name === "error rollbackEraser") did.push("hide outcome");
    else if (schedule) schedule = {};
    if (!schedule || name === "error rollbackEraser") become("failed");
    did.push("fail");
  }

  const rules = {
    "pika.changed"({ activity }) {
      pika = activity;
    },
    "done slotReader"({ output: { onTrial, undone } }) {
      if (onTrial) did.push("show Testing");
      if (undone) announce("Update undone", " urgently");
      else become(onTrial ? "on trial" : "settled");
    },
    "done prover"({ output: isKept }) {
      if (isKept) return announce("Now running", "");
      become("rejected");
      did.push("restart");
    },
    "after outcomeLapse"() {
      become("settled");
      did.push("hide outcome");
    },
    "after shortWait": () => plan("checker"),
    "after usualWait": () => plan("checker"),
    "done checker": ({ output: gotVerdict }) => plan(gotVerdict ? "after usualWait" : "after shortWait"),
    "slot.seen"({ offered }) {
      // The slot that is on trial now is no offer.
      if (!schedule || offer?.isTaken || (!offer && !offered)) return;
      if (!offer) did.push("showOffer");
      else if (offered !== offer.version) did.push("hideOffer");
      else if (offer.wasQuiet) did.push("restart");
      offer = did.includes("hideOffer")
        ? undefined
        : { version: offered, wasQuiet: true, isTaken: did.includes("restart") };
    },
  };

  return (step, name = "", event) => {
    now = step;
    if (name.startsWith("error ") || name === "after updaterTimeout") fail(name);
    else rules[name]?.(event);

    if (version.is === "on trial" && pika.ready) become("proving");
    if (version.is === "unseen" && pika.replying) {
      become("seen");
      did.push(`show ${outcome}`);
    }
    if (!schedule && ["unseen", "seen", "settled"].includes(version.is)) plan("after shortWait");
    if (offer && !pika.quiet) offer.wasQuiet = false;

    const during = (is) => version.is === is && version.since;
    const lives = [
      ["slotReader", "after updaterTimeout", during("unknown")],
      ["prover", "after updaterTimeout", during("proving")],
      ["rollbackEraser", "after outcomeLapse", during("seen")],
      [schedule?.next, schedule?.since],
      ["after updaterTimeout", schedule?.next === "checker" && schedule.since],
    ];
    return { lives, inputs: { prover: "2.0.0" }, shows: did.splice(0) };
  };
}
