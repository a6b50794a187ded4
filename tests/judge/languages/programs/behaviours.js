const depth = (n) => (n === 0 ? 0 : depth(n - 1) + 1);
const lines = require("readline").createInterface({ input: process.stdin });

lines.once("line", (line) => {
  const [what, number] = line.split(" ");
  const n = Number(number);
  const finish = () => {
    console.log("ok");
    if (what === "crash") null.field;
    if (what === "exit") process.exit(n);
  };
  if (what === "fill") new Uint8Array(n << 20).fill(1);
  if (what === "churn") {
    const kept = new Array(n * 256);
    for (let i = 0; i < 5 * kept.length; i++) kept[i % kept.length] = new Array(500).fill(0.5);
  }
  if (what === "recurse") depth(n);
  if (what === "spin") for (;;);
  if (what === "blank") for (;;) console.log("\n".repeat(8192));
  if (what === "drip") for (;;) console.log();
  if (what === "stderr") console.error("e".repeat(n << 20));
  if (what === "sleep") setTimeout(finish, n * 1000);
  else lines.on("close", finish);
});
