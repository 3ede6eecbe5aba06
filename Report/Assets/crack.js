for (const canvas of document.querySelectorAll("canvas.crack")) {
  const numbers = name => canvas.dataset[name].split(" ").map(Number);
  const bytes = name => Uint8Array.from(atob(canvas.dataset[name]), letter => letter.charCodeAt(0));
  const [columns, rows] = numbers("corners"), cell = numbers("cell"), size = numbers("size"), since = bytes("since");
  const slider = canvas.closest(".film").querySelector("input"), pen = canvas.getContext("2d");
  const colours = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
  const colour = part => {
    const at = Math.min(3.999, 4 * part), low = Math.floor(at);
    return colours[low].map((value, k) => value + (at - low) * (colours[low + 1][k] - value));
  };

  // A face is 6 times the index of its least corner, twice its axis, and 1 if it is new.
  const faces = Array.from(new Int32Array(bytes("faces").buffer), (code, k) => {
    const index = Math.floor(code / 6), axis = (code % 6) >> 1;
    const corner = [index % columns, Math.floor(index / columns) % rows, Math.floor(index / columns / rows)];
    const low = corner.map((place, a) => Math.min(place * cell[a], size[a]) - size[a] / 2);
    return { low, axis, since: since[k], colour: code % 2 ? colour(since[k] / slider.max) : [175, 175, 175] };
  });

  let turn = -0.6, tilt = 0.45, due = false;
  function draw() {
    due = false;
    const scale = 0.9 * Math.min(canvas.width / Math.hypot(size[0], size[2]), canvas.height / Math.hypot(0.6 * size[0], size[1], 0.6 * size[2]));
    const view = ([x, y, z]) => {
      const near = z * Math.cos(turn) - x * Math.sin(turn);
      return [scale * (x * Math.cos(turn) + z * Math.sin(turn)), scale * (near * Math.sin(tilt) - y * Math.cos(tilt)), scale * (near * Math.cos(tilt) + y * Math.sin(tilt))];
    };
    const along = (axis, length) => view([0, 1, 2].map(a => (a === axis ? length : 0)));
    pen.setTransform(1, 0, 0, 1, canvas.width / 2, canvas.height / 2);
    pen.clearRect(-canvas.width / 2, -canvas.height / 2, canvas.width, canvas.height);
    pen.font = "15px sans-serif";
    pen.strokeStyle = "#9aa59e";
    pen.fillStyle = "#1d2421";
    for (let axis = 0; axis < 3; axis++) {
      for (let side = 0; side < 4; side++) {
        const [x, y] = view(size.map((length, a) => (a !== axis && (side >> ((a - axis + 2) % 3)) & 1 ? length : -length) / 2));
        const [dx, dy] = along(axis, size[axis]);
        pen.stroke(new Path2D(`M${x} ${y}l${dx} ${dy}`));
        if (side === 0) pen.fillText("xyz"[axis], x + dx - 14, y + dy + 14);
      }
    }

    const sides = cell.map((length, axis) => along(axis, length));
    const light = [0, 1, 2].map(axis => 0.6 + 0.4 * Math.abs(along(axis, 1)[2] / scale));
    const shown = faces.filter(face => face.since <= slider.value).map(face => ({ face, at: view(face.low) }));
    const depth = ({ face, at }) => at[2] - sides[face.axis][2] / 2;
    for (const { face, at } of shown.sort((a, b) => depth(a) - depth(b))) {
      const first = sides[(face.axis + 1) % 3], second = sides[(face.axis + 2) % 3];
      pen.setTransform(first[0], first[1], second[0], second[1], canvas.width / 2 + at[0], canvas.height / 2 + at[1]);
      pen.fillStyle = `rgb(${face.colour.map(value => Math.round(value * light[face.axis]))})`;
      pen.fillRect(-0.06, -0.06, 1.12, 1.12);
    }
  }

  const turnBy = (across, down) => {
    turn += across;
    tilt = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, tilt + down));
    if (!due) setTimeout(draw);
    due = true;
  };
  canvas.addEventListener("pointermove", event => event.buttons && turnBy(event.movementX / 150, event.movementY / 150));
  canvas.addEventListener("keydown", event => {
    const step = { ArrowLeft: [-0.15, 0], ArrowRight: [0.15, 0], ArrowUp: [0, -0.15], ArrowDown: [0, 0.15] }[event.key];
    if (!step) return;
    event.preventDefault();
    turnBy(...step);
  });
  slider.addEventListener("input", () => turnBy(0, 0));
  draw();
}
