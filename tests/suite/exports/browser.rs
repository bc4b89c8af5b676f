//! The page in a real browser.
//!
//! A second page holds it in a frame, unaltered and under its own policy, acts as a reader would,
//! and writes down what it sees.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use serde_json::{Value, json};

use super::{export, is_installed};
use crate::support::{Scratch, Shell, strings};

const NAME: &str = r#""</text></svg><img src=x onerror=top.ran=1><script>top.ran=1</script>""#;
const SYMBOL: &str = r#""<b>&amp;""#;

const READER: &str = r##"<!DOCTYPE html><meta charset="utf-8"><body><script>
const frames = ["", "allow-same-origin"].map(sandbox => {
  const frame = document.createElement("iframe");
  if (sandbox) frame.sandbox = sandbox;
  Object.assign(frame, { width: 1300, height: 800, src: "page.html" });
  return document.body.appendChild(frame);
});
addEventListener("load", () => {
  const [page, still] = frames.map(frame => frame.contentDocument);
  const all = (selector, root = page) => [...root.querySelectorAll(selector)];
  const texts = selector => all(selector).map(element => element.textContent);
  const visible = root => all("svg", root).filter(svg => svg.checkVisibility()).length;
  const look = () => ({
    moment: texts(".frame[open] b").join(),
    states: all("#stage .state").length,
    highlighted: all("#stage .highlighted").length > 0,
    pictures: visible(page),
  });
  const [next, slider] = all("#next, #slider").reverse();
  const seen = { forwards: [look()] };
  while (!next.disabled && seen.forwards.length < 20) {
    next.click();
    seen.forwards.push(look());
  }
  seen.symbols = texts("#stage .symbol");
  page.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" }));
  seen.key = look();
  slider.value = 1;
  slider.dispatchEvent(new Event("input"));
  seen.slider = look();
  all(".frame summary")[2].click();
  seen.click = look();
  Object.assign(seen, {
    title: page.title,
    inputs: texts(".input"),
    strong: texts(".note strong"),
    notes: texts(".note").join(),
    links: all("a").map(link => link.href),
    foreign: all("img, iframe, main script, main b:not(summary b)").length,
    fetched: page.defaultView.performance.getEntriesByType("resource").length,
    ran: "ran" in window,
    still: [visible(still), all("button", still).some(button => button.checkVisibility())],
  });
  document.body.textContent = "SEEN" + encodeURIComponent(JSON.stringify(seen)) + "SEEN";
});
</script>"##;

fn browse(page: &str) -> Value {
    let scratch = Scratch::new();
    scratch.write("page.html", page);
    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        "--disable-sync",
        "--disable-quic",
    ]);
    chromium.args(["--disable-background-networking", "--disable-component-update"]);
    chromium.args(["--allow-file-access-from-files", "--dump-dom"]);
    chromium.arg(format!("--user-data-dir={}", scratch.path("profile")));
    // Chromium's sandbox refuses to start as root.
    if scratch.0.path().metadata().unwrap().uid() == 0 {
        chromium.arg("--no-sandbox");
    }
    let output =
        chromium.arg(format!("file://{}", scratch.write("reader.html", READER))).output().unwrap();
    let dom = String::from_utf8(output.stdout).unwrap();
    let seen = dom.split("SEEN").nth(1).filter(|seen| seen.starts_with('%'));
    let seen = seen.unwrap_or_else(|| panic!("{dom}\n{}", String::from_utf8_lossy(&output.stderr)));
    let bytes = seen.split('%').skip(1).flat_map(|part| {
        [u8::from_str_radix(&part[..2], 16).unwrap()].into_iter().chain(part[2..].bytes())
    });
    serde_json::from_slice(&Vec::from_iter(bytes)).unwrap()
}

#[test]
fn the_picture_follows_the_reader_and_names_stay_text() {
    if !is_installed("chromium", "--version") {
        return;
    }
    let ops = format!("ops {NAME}:1 {SYMBOL}:1");
    let start = format!("start {NAME}({SYMBOL}(f(c(a(s(0)),n))))");
    let mut shell = Shell::with(&[
        "note A </title><script>top.ran=1</script> title",
        "note **Bold** <img src=x onerror=top.ran=1> [this](javascript:top.ran=1) ![that](plot.png)",
        "ops f:1 c:2 n:0 s:1 a:1 0:0",
        "vars X Y",
        "rule a(s(X)) -> X",
        "rule f(c(0,Y)) -> f(Y)",
        "rule f(n) -> n",
        &ops,
        &start,
        "run",
    ]);
    let seen = browse(&export(&mut shell, "page.html", ""));

    let forwards = seen["forwards"].as_array().unwrap();
    assert_eq!(forwards.len(), 4, "{seen}");
    for (step, look) in forwards.iter().enumerate() {
        let states = &look["states"];
        let moment = format!("step {step}");
        assert_eq!(
            *look,
            json!({ "moment": moment, "states": states, "highlighted": step > 0, "pictures": 1 })
        );
        assert!(step == 0 || states.as_u64() > forwards[step - 1]["states"].as_u64());
    }
    assert_eq!(forwards[3]["states"], shell.ok("states")["count"]);
    assert_eq!(
        [&seen["key"], &seen["slider"], &seen["click"]],
        [2, 1, 2].map(|step| &forwards[step])
    );

    assert_eq!(seen["title"], "A </title><script>top.ran=1</script> title");
    assert!(strings(&seen["inputs"]).iter().any(|input| input.ends_with(&start)));
    let symbols = strings(&seen["symbols"]);
    assert!(symbols.contains(&SYMBOL) && symbols.iter().any(|symbol| symbol.ends_with(NAME)));
    assert_eq!(seen["strong"], json!(["Bold"]));
    assert!(
        seen["notes"]
            .as_str()
            .unwrap()
            .contains("<img src=x onerror=top.ran=1> [this](javascript:")
    );
    assert!(matches!(strings(&seen["links"])[..], [link] if link.ends_with("/plot.png")));
    assert_eq!(
        [&seen["foreign"], &seen["fetched"], &seen["ran"]],
        [&json!(0), &json!(0), &json!(false)]
    );
    // Without scripts the last picture shows, and no button that would do nothing.
    assert_eq!(seen["still"], json!([1, false]));
}
