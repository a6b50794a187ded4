const k = Number(require("fs").readFileSync(0, "utf8"));
const grid = [[1]];
function down(n) {
    return down(n + 1) + 1; // 1: The call on line # goes ever deeper
}
if (k === 1) down(0);
if (k === 2) console.log(grid[k][0]); // 2: Line # uses a value that is undefined or null.
if (k === 3) console.log(total); // 3: Line # uses total, which has no value yet.
if (k === 4) JSON.parse("{"); // 4: Line # throws SyntaxError, and nothing catches it.
