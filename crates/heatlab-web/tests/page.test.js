// What a student and an instructor do with the page. All readings here are computed.

import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { browser, PAGE, ROOT, visiting } from "./browser.js";

/** @import { Visit } from "./browser.js" */

const PHONE = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

/** A 30 mm sphere of copper has m c/A = 17,196 J/(m² K), so this time constant means that h is 10.0 W/(m² K). */
const TIME_CONSTANT = 1719.6;
const SPHERE = `kind = "transient"

[body]
shape = "sphere"
diameter = "30 mm" # by calipers
material = "copper"

[fluid]
temperature = "20 °C"
`;

/** An hour's decay from 80 °C to a room at 20 °C, rounded to 0.01 K. */
function decay({ rows = 120, timeConstant = TIME_CONSTANT, header = "Time (s),Temperature (°C)" } = {}) {
  const lines = [header];
  for (let row = 0; row < rows; row++) {
    const time = (3600 * row) / rows;
    const reading = (20 + 60 * Math.exp(-time / timeConstant)).toFixed(2);
    lines.push(time.toFixed(2) + `,${reading}`.repeat(header.split(",").length - 1));
  }
  return `${lines.join("\n")}\n`;
}

/** @param {Visit} visit */
async function openSphere(visit, text = SPHERE) {
  await visit.pick(visit.write("rig.toml", text), visit.write("run.csv", decay()));
  await visit.settles();
}

test("the page is under 6 MB, and its policy allows no host", () => {
  assert.ok(statSync(PAGE).size < 6e6);
  const policy = readFileSync(PAGE, "utf8").match(/Content-Security-Policy" content="([^"]*)"/)?.[1] ?? "";
  assert.match(policy, /^default-src 'none';/);
  assert.doesNotMatch(policy, /\*|http|'self'|connect-src/);
});

visiting("a dropped file shows its curve, its time constant and how it was read", async (visit) => {
  const dataTransfer = await visit.page.evaluateHandle((csv) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([csv], "run.csv"));
    return transfer;
  }, decay());
  await visit.adding(() => visit.page.dispatchEvent("#drop", "drop", { dataTransfer }));
  visit.write("run.csv", decay());
  const { cases } = await visit.agreesWith("fit", "run.csv");
  assert.ok(Math.abs(cases[0].parameters.time_constant.value - TIME_CONSTANT) < 1);
  assert.match(await visit.text("#headline"), /Time constant τ\s+1719\.6/);
  assert.match(await visit.text("#reading"), /run\.csv.*Temperature/s);
  assert.ok(await visit.page.locator("#record svg").isVisible());
});

visiting("pasted cells are read, and outlive a reload", async (visit) => {
  const paste = (/** @type {string} */ cells) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", cells);
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  };
  await visit.adding(() => visit.page.evaluate(paste, decay().replaceAll(",", "\t")));
  await visit.page.reload();
  await visit.settles();
  await visit.download("Readings");
  await visit.agreesWith("fit", "pasted.txt");
});

visiting("workbooks are read, and their sheets are a choice", async (visit) => {
  for (const name of ["three-runs.xlsx", "three-runs.xls", "three-runs.ods"]) {
    const path = join(ROOT, "fixtures/typed", name);
    await visit.button("Start again").click();
    await visit.pick(path);
    await visit.settles("refused");
    const [sheet = ""] = await visit.field("Which sheet?").selectOption({ index: 2 });
    await visit.agreesWith("fit", path, "--sheet", sheet);
  }
});

visiting("an ambiguous file offers controls and no flags", async (visit) => {
  await visit.pick(visit.write("two.csv", decay({ header: "Time (s),T1 (°C),T2 (°C)" })));
  await visit.settles("refused");
  assert.doesNotMatch(await visit.text("body"), /--\w/);
  await visit.field("Which column is the temperature?").selectOption("3");
  await visit.agreesWith("fit", "two.csv", "--temperature", "3");
  assert.match(await visit.text("#reading"), /T2/);
});

visiting("the form gives h, by keyboard alone", async (visit) => {
  const { keyboard } = visit.page;
  await visit.pick(visit.write("run.csv", decay()));
  await visit.field("Shape").focus();
  // A null stands for a field that is passed over.
  for (const typed of ["s", "30 mm", "cop", null, null, null, null, "20 ± 0.1 °C"]) {
    await keyboard.type(typed ?? "");
    await keyboard.press("Tab");
  }
  const result = await visit.agreesWithItsCase();
  assert.ok(Math.abs(result.parameters.h.value - 10) < 0.02);
  assert.match(await visit.text("#headline"), /coefficient h\s+(10\.0|9\.99).*95 %/);
  assert.match(await visit.text("#details"), /Churchill/);
});

visiting("the form and the text stay in step, and a reload loses neither", async (visit) => {
  await openSphere(visit);
  await visit.field("Diameter").fill("31 mm");
  await visit.field("Case file").check();
  assert.match(await visit.caseText(), /diameter = "31 mm" # by calipers/);
  await visit.page.fill("#text", (await visit.caseText()).replace("20 °C", "68 °F"));
  assert.equal(await visit.field("Fluid temperature").inputValue(), "68 °F");

  const unfinished = `${await visit.caseText()}[fit`;
  await visit.page.fill("#text", unfinished);
  await visit.page.reload();
  await visit.settles("refused");
  assert.equal(await visit.caseText(), unfinished);
  assert.match(await visit.text("#text-error"), new RegExp(`Line ${unfinished.split("\n").length} `));
});

visiting("an error stands beside its field, and the last result is kept and marked", async (visit) => {
  await openSphere(visit);
  const headline = await visit.text("#headline");
  assert.ok(!(await visit.page.isVisible("#old")));
  const stateOnTyping = await visit.field("Diameter").evaluate((input) => {
    input.dispatchEvent(new Event("input"));
    return document.body.dataset.state;
  });
  assert.equal(stateOnTyping, "working");

  await visit.field("Diameter").fill("30 kg");
  await visit.settles("refused");
  assert.match(await visit.text(".field:has([name='body.diameter']) .error"), /kg/);
  assert.equal(await visit.text("#headline"), headline);
  assert.ok(await visit.page.isVisible("#old"));
  assert.ok(await visit.button("Download report").isDisabled());
});

visiting("a long fit neither freezes the page nor lands after a newer one", async (visit) => {
  await openSphere(visit);
  await visit.field("Case file").check();
  const rig = await visit.caseText();
  const started = visit.page.waitForEvent("worker");
  await visit.page.fill(
    "#text",
    `${rig}[convection]\nlaw = "recommended"\n[fit]\nmethod = "bayesian"\ndraws = 1000000`,
  );
  await visit.page.waitForTimeout(1000);
  assert.equal(await visit.page.getAttribute("body", "data-state"), "working");
  await visit.page.fill("#text", rig);
  await started;
  await visit.settles();
  assert.match(await visit.text("#verdict"), /Least-squares/);
});

visiting("a dragged window is fitted, and belongs to its file alone", async (visit) => {
  await openSphere(visit);
  const { mouse } = visit.page;
  for (const [tick, press] of /** @type {const} */ ([
    ["1000", "down"],
    ["3000", "up"],
  ])) {
    const box = await visit.page.locator("#record text", { hasText: new RegExp(`^${tick}$`) }).boundingBox();
    assert.ok(box);
    await mouse.move(box.x + box.width / 2, box.y - 100, { steps: 3 });
    await mouse[press]();
  }
  assert.ok(Math.abs(Number.parseFloat(await visit.field("From").inputValue()) - 1000) < 15);
  assert.ok(Math.abs(Number.parseFloat(await visit.field("To").inputValue()) - 3000) < 15);
  const { observations } = await visit.agreesWithItsCase();
  assert.ok(observations === 66 || observations === 67);
  assert.match((await visit.page.textContent("#record")) ?? "", /left out/);

  await visit.pick(visit.write("next.csv", decay()));
  assert.equal((await visit.agreesWithItsCase()).observations, 120);
});

visiting("an explanation is applied with one click, and can be undone", async (visit) => {
  await openSphere(visit, SPHERE.replace("20 °C", "21 °C"));
  const before = await visit.caseText();
  await visit.button(/^Use /).first().press("Enter");
  assert.equal(await visit.page.evaluate(() => document.activeElement?.id), "result-title");
  const { parameters } = await visit.agreesWithItsCase();
  assert.ok(Math.abs(parameters.fluid_temperature.value - 293.15) < 0.05);
  assert.match(await visit.caseText(), /# by calipers/);
  assert.match(await visit.text("#other-keys"), /fit\.free = .*fluid_temperature/);
  await visit.button("Undo").click();
  assert.equal(await visit.caseText(), before);
});

visiting("every example, and so every kind, gives the command's numbers", async (visit) => {
  const examples = visit.field("Open an example");
  const kinds = new Set();
  for (let index = 1; index < (await examples.locator("option").count()); index++) {
    await examples.selectOption({ index });
    kinds.add((await visit.agreesWithItsCase()).kind);
  }
  const kindsOfCommand = visit
    .command("new", "--help")
    .match(/possible values: ([^\]]*)/)?.[1]
    ?.split(/,\s+/);
  assert.deepEqual([...kinds].sort(), kindsOfCommand?.sort());
});

visiting("the report and the tables are downloaded", async (visit) => {
  await openSphere(visit);
  assert.match(await visit.download("Download report"), /^<!DOCTYPE html>.*coefficient h.*<svg/s);
  const archive = await visit.download("Tables");
  await visit.download("Download case file");
  visit.command("run", "case.toml", "--out", "report");
  for (const name of readdirSync(join(visit.folder, "report"))) {
    assert.ok(archive.includes(name), name);
  }
});

visiting("a class's files give the class table", async (visit) => {
  const timeConstants = [1700, 1710, 1720, 1730, 1740, 900];
  const files = timeConstants.map((timeConstant, place) =>
    visit.write(`${place + 1}.csv`, decay({ timeConstant })),
  );
  await visit.pick(...files);
  await visit.settles("refused");
  await visit.pick(visit.write("rig.toml", SPHERE));
  const { summary } = await visit.agreesWith("run", "rig.toml", "--each", ...files);
  assert.deepEqual(summary.outliers, [5]);
  assert.match(await visit.text("#headline"), /6\.csv/);
  assert.equal((await visit.download("Tables")).trim().split("\n").length, 7);
  assert.ok(await visit.button("Readings").isHidden());

  await visit.field("Show").selectOption("6.csv");
  await visit.page.reload();
  await visit.agreesWith("run", "rig.toml", "--data", "6.csv");
  await visit.field("From").fill("600 s");
  await visit.field("Show").selectOption("the whole class");
  await visit.agreesWith("run", "rig.toml", "--each", ...files);
});

visiting("a link holds the rig, so that a student adds only readings", async (visit) => {
  await openSphere(visit);
  await visit.field("From").fill("600 s");
  await visit.button("Share as a link").click();
  const link = await visit.field("Link to this case").inputValue();
  visit.page = await visit.page.context().newPage();
  await visit.page.goto(link);
  await visit.settles("empty");
  assert.equal(await visit.field("Diameter").inputValue(), "30 mm");
  assert.match(await visit.text("#status"), /case is ready/);
  await visit.pick(visit.write("mine.csv", decay()));
  assert.equal((await visit.agreesWithItsCase()).observations, 120);

  await visit.field("Diameter").fill("29 mm");
  await visit.page.reload();
  await visit.settles();
  assert.equal(await visit.field("Diameter").inputValue(), "29 mm");
});

visiting("names, titles, cells and links stay text", async (visit) => {
  const markup = "<img id=planted src=x>";
  const staysText = async (state = "current") => {
    await visit.settles(state);
    assert.ok((await visit.page.textContent("main"))?.includes(markup));
    assert.equal(await visit.page.locator("#planted").count(), 0);
  };
  const goTo = (/** @type {string} */ text) =>
    visit.adding(() => visit.page.goto(`${visit.page.url()}#case=${encodeURIComponent(text)}`));
  await goTo(SPHERE.replace("copper", markup));
  await staysText("refused");
  await goTo(`title = "${markup}"\n${SPHERE}`);
  const file = visit.write(`${markup}.csv`, decay({ header: `Time (s),T1 ${markup} (°C),T2 (°C)` }));
  await visit.pick(file);
  await staysText("refused");
  await visit.field("Which column is the temperature?").selectOption("2");
  await staysText();
  await visit.pick(file, visit.write("other.csv", decay()));
  await staysText();
});

visiting("a file that is too large or is no table is refused, and nothing is lost", async (visit) => {
  await openSphere(visit);
  await visit.field("Choose files").setInputFiles(visit.write("huge.csv", new Uint8Array(20e6 + 1)));
  assert.match(await visit.page.getByRole("alert").innerText(), /huge\.csv is over the 20 MB/);
  assert.equal(await visit.text("#file-names"), "run.csv");
  await visit.pick(visit.write("empty.csv", ""));
  await visit.settles("refused");
  assert.match(await visit.text("#general-error"), /empty\.csv/);
  await visit.button("Undo").click();
  await visit.settles();
});

visiting("errors speak of fields, and a window's error stands beside it", async (visit) => {
  await openSphere(visit);
  await visit.field("Diameter").fill("");
  await visit.settles("refused");
  assert.equal(await visit.text("#status"), "Diameter: needed, as in 25 mm");
  await visit.field("Diameter").fill("30 mm");
  await visit.field("To").fill("-3 s");
  await visit.settles("refused");
  assert.match(await visit.text(".field:has([name='data.to']) .error"), /no readings.*“From” or “To”/);
});

visiting("a question goes when it no longer applies, and its answer goes with its file", async (visit) => {
  await openSphere(visit);
  await visit.field("Experiment").selectOption("steady");
  await visit.settles("refused");
  assert.equal(await visit.page.locator("#questions select").count(), 1);
  await visit.field("Experiment").selectOption("transient");
  await visit.settles();
  assert.equal(await visit.page.locator("#questions select").count(), 0);

  await visit.pick(visit.write("a.csv", decay({ header: "Time (s),Air (°C),Body (°C)" })));
  await visit.field("Which column is the temperature?").selectOption("3");
  await visit.settles();
  await visit.pick(visit.write("b.csv", decay({ header: "Time (s),T1 (°C),T2 (°C)" })));
  await visit.settles("refused");
  assert.match(await visit.text("#questions"), /T2/);
});

visiting("a class of ambiguous files asks its question once", async (visit) => {
  const header = "Time (s),T1 (°C),T2 (°C)";
  const files = [1700, 1720].map((timeConstant) =>
    visit.write(`${timeConstant}.csv`, decay({ header, timeConstant })),
  );
  await visit.pick(visit.write("rig.toml", SPHERE), ...files);
  await visit.settles("refused");
  await visit.field("Which column is the temperature?").selectOption("3");
  await visit.settles();
  assert.match(await visit.text("#status"), /2 of 2/);
});

visiting("the form reaches a fin's sensors, and a heater's voltage and current", async (visit) => {
  const fill = async (/** @type {Record<string, string>} */ values) => {
    for (const [label, value] of Object.entries(values)) {
      await visit.field(label).fill(value);
    }
  };
  await visit.pick(visit.write("fin.csv", "T1 (°C),T2 (°C),T3 (°C),T4 (°C)\n80.0,65.8,57.9,55.4\n"));
  await visit.field("Experiment").selectOption("fin");
  await visit.field("Shape").selectOption("cylinder");
  await fill({
    Diameter: "10 mm",
    Length: "240 mm",
    Conductivity: "200 W/(m K)",
    "Fluid temperature": "20 °C",
  });
  await visit.settles("refused");
  await visit.page.click("#data-settings summary");
  assert.match(await visit.text("#data-fields"), /one for each sensor position/);
  await fill({ "Temperature column": "[1, 2, 3, 4]" });
  await visit.settles("refused");
  assert.match(await visit.text("#question-error"), /Sensor positions/);
  await fill({ "Sensor positions": '["0 cm", "8 cm", "16 cm", "24 cm"]' });
  assert.equal((await visit.agreesWithItsCase()).kind, "fin");
  assert.match(await visit.text("#headline"), /Figure 1\./);
  assert.doesNotMatch(await visit.text("#details"), /Figure 1\./);

  await visit.button("Start again").click();
  await visit.pick(visit.write("heater.csv", "V (V),I (A),T1 (°C),T2 (°C)\n5,0.8,22,111\n8,1.3,22,198\n"));
  await visit.field("Experiment").selectOption("steady");
  await visit.field("Shape").selectOption("cylinder");
  await fill({ Diameter: "10 mm", Length: "70 mm", "Voltage column": "V", "Current column": "I" });
  await fill({ "Fluid temperature column": "T1", "Temperature column": "T2" });
  assert.equal((await visit.agreesWithItsCase()).kind, "steady");
});

visiting("neither Undo nor a walk down the examples loses typing", async (visit) => {
  await openSphere(visit);
  await visit.pick(visit.write("next.csv", decay()));
  await visit.field("Mass").fill("126 g");
  await visit.button("Undo").click();
  await visit.button("Redo").click();
  assert.equal(await visit.field("Mass").inputValue(), "126 g");

  await visit.field("Open an example").press("ArrowDown");
  await visit.field("Open an example").press("ArrowDown");
  await visit.button("Undo").click();
  assert.equal(await visit.field("Mass").inputValue(), "126 g");
});

visiting("corrected cells keep their window, and deleted cells leave no result", async (visit) => {
  const cells = visit.field("Cells from a spreadsheet");
  await visit.page.click("#pasting summary");
  await visit.adding(() => cells.fill(decay()));
  await visit.field("From").fill("600 s");
  await visit.settles();
  await visit.adding(() => cells.press("Backspace"));
  assert.equal(await visit.field("From").inputValue(), "600 s");

  const typed = await cells.inputValue();
  await cells.fill("");
  await visit.settles("empty");
  await visit.button("Undo").click();
  await visit.settles();
  assert.equal(await cells.inputValue(), typed);
});

visiting("20,000 rows show their result within a second", async (visit) => {
  const session = await browser.newBrowserCDPSession();
  const processorSeconds = async () => {
    const { processInfo } = await session.send("SystemInfo.getProcessInfo");
    return processInfo.reduce((sum, { type, cpuTime }) => sum + (type === "renderer" ? cpuTime : 0), 0);
  };
  const long = visit.write("long.csv", decay({ rows: 20_000 }));
  for (const files of [[long], [long, visit.write("rig.toml", SPHERE)]]) {
    const processorBefore = await processorSeconds();
    const clockBefore = performance.now();
    await visit.pick(...files);
    await visit.settles();
    // On a busy machine the clock also counts other programs' work.
    const seconds = Math.min(
      (performance.now() - clockBefore) / 1000,
      (await processorSeconds()) - processorBefore,
    );
    console.log(`20,000 rows, ${files.length > 1 ? "with" : "without"} a case: ${seconds.toFixed(2)} s`);
    assert.ok(seconds < 1);
    assert.match(await visit.text("#verdict"), /20,?000 rows/);
  }
});

visiting(
  "at a phone's width nothing overflows, and every control has a label",
  async (visit) => {
    await openSphere(visit);
    for (const view of ["Case file", "Form"]) {
      await visit.field(view).check();
      assert.ok(
        (await visit.page.evaluate(() => document.documentElement.scrollWidth)) <= PHONE.viewport.width,
      );
    }
    const unlabelled = await visit.page.evaluate(() => {
      const controls = /** @type {NodeListOf<HTMLInputElement>} */ (
        document.querySelectorAll("input, select, textarea")
      );
      return Array.from(controls)
        .filter((control) => !control.ariaLabel && !control.labels?.length)
        .map(({ id }) => id);
    });
    assert.deepEqual(unlabelled, []);
  },
  PHONE,
);
