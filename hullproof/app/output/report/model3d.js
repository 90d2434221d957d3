// The report's 3D view: each design on a canvas of its own, with one camera and one colour scale.
// model3d.py describes the data. Users' text reaches the page through textContent alone.
(async () => {
  // How model3d.py packs its data.
  const PLACE_STEPS = 32767;
  const DISPLACEMENT_STEPS = 1000;
  const NO_VALUE = 254;
  const FAILS = 255;
  const CODES = 256;

  const NO_WEBGL = "It has no WebGL 2, or that is turned off, as it often is on a remote desktop.";
  const NOT_PICKED = -2; // an element of no member has -1
  const CUT_STEPS = 200; // of the slider, across the whole breadth
  const NATURAL_SCALE_STEP = 25; // where the slider gives the natural deformation
  const PIXELS_PER_RADIAN = 150;
  const WHEEL_PER_ZOOM = 600; // the turn of the wheel that zooms by a factor of e
  const LEAST_ZOOM = 0.5;
  const MOST_ZOOM = 60;
  const STEEPEST = 1.57; // radians
  const MOST_DRAG = 4; // pixels that the pointer may move in a click
  const AXES = [0, 1, 2];
  const X = 0;
  const Y = 1;
  const ALL_ALONG = [-1e30, 1e30];
  const PAST_A_BULKHEAD = 0.04; // of a compartment's length, so that its stiffeners are seen
  const TRIANGLES = [0, 1, 2, 0, 2, 3]; // of a face
  const PATCH_LIFT = 0.002; // of the depth of the view, so that a patch is seen on the plating
  const ROOM_FOR_ARROWS = 1.15; // times the distance of the farthest from the centre
  const HEAD = [[0, 0], [-13, 5], [-13, -5]]; // pixels along an arrow and across it
  const LABEL_ROOM = [46, 14]; // pixels

  const VERTEX_SHADER = `#version 300 es
    in vec3 place, moved;
    in float value, member;
    uniform mat3 turn;
    uniform vec3 centre, zoom;
    uniform vec2 pan;
    uniform float scale, side, lift;
    centroid out vec3 world;
    out vec3 seen;
    centroid out float shade;
    flat out float code, id;
    void main() {
      vec3 mirror = vec3(1, side, 1);
      world = place * mirror;
      seen = turn * (world + scale * moved * mirror - centre);
      shade = value;
      code = value;
      id = member;
      gl_Position = vec4(seen * zoom + vec3(pan, -lift), 1);
    }`;

  // Values blend across a face, but the two marks do not. For picking, a colour is a member's
  // number counted from 1.
  const FRAGMENT_SHADER = `#version 300 es
    precision highp float;
    centroid in vec3 world;
    in vec3 seen;
    centroid in float shade;
    flat in float code, id;
    uniform sampler2D colours;
    uniform float cut, picked;
    uniform vec2 stretch;
    uniform bool picking;
    out vec4 colour;
    void main() {
      vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
      float light = 0.66 + 0.36 * abs(dot(normal, vec3(0.3, 0.55, 0.78)));
      if (world.y < cut || world.x < stretch.x || world.x > stretch.y) discard;
      if (picking) {
        int number = int(id + 1.5);
        colour = vec4(number & 255, (number >> 8) & 255, number >> 16, 255) / 255.0;
      } else {
        float shown = code > ${NO_VALUE - 0.5} ? code : shade;
        vec3 paint = texelFetch(colours, ivec2(int(shown + 0.5), 0), 0).rgb;
        float darkening = id == picked ? 0.55 : 0.0;
        colour = vec4(mix(paint * light, vec3(0), darkening), 1);
      }
    }`;

  const root = document.getElementById("model");
  const part = (name) => root.querySelector(`[data-part="${name}"]`);
  const data = JSON.parse(document.getElementById("model-data").textContent);
  const clamp = (value, least, most) => Math.max(least, Math.min(most, value));

  // Return the typed array that deflated bytes in base64 hold.
  async function unpack(text, ArrayType) {
    const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new ArrayType(await new Response(stream).arrayBuffer());
  }

  // Return the columns of a table, each of which was packed as the steps between its values.
  async function unpackColumns(text, ArrayType, count) {
    const steps = await unpack(text, ArrayType);
    const rows = steps.length / count;
    return Array.from({ length: count }, (_, index) => {
      const column = Float64Array.from(steps.subarray(index * rows, (index + 1) * rows));
      for (let row = 1; row < rows; row++) column[row] += column[row - 1];
      return column;
    });
  }

  // Return a model's arrays in mm: points and moved by axis, faces by corner, and values by field.
  async function unpackModel(model) {
    const places = await unpackColumns(model.points, Int16Array, 3);
    const moves = await unpackColumns(model.moved, Int16Array, 3);
    const [member] = await unpackColumns(model.member, Int32Array, 1);
    const [tile] = await unpackColumns(model.tile, Int32Array, 1);
    const placeAlong = (axis) => (steps) => model.low[axis] + (steps / PLACE_STEPS) * model.span;
    const displacement = (steps) => (steps / DISPLACEMENT_STEPS) * model.reach;
    return {
      points: places.map((column, axis) => column.map(placeAlong(axis))),
      moved: moves.map((column) => column.map(displacement)),
      faces: await unpackColumns(model.faces, Int32Array, 4),
      member,
      tile,
      values: await Promise.all(model.values.map((text) => unpack(text, Uint8Array))),
    };
  }

  // Return a strip with one pixel for each code: the field's colours, and then the two marks.
  function palette(field) {
    const strip = document.createElement("canvas");
    strip.width = CODES;
    strip.height = 1;
    const pen = strip.getContext("2d");
    const gradient = pen.createLinearGradient(0, 0, NO_VALUE, 0);
    field.colours.forEach((colour, index) => {
      gradient.addColorStop(index / (field.colours.length - 1), colour);
    });
    for (const [paint, from] of [[gradient, 0], [data.none, NO_VALUE], [data.failure, FAILS]]) {
      pen.fillStyle = paint;
      pen.fillRect(from, 0, CODES, 1);
    }
    return strip;
  }

  // Return the two shaders, linked and in use.
  function linkProgram(gl) {
    const program = gl.createProgram();
    const sources = [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]];
    for (const [kind, source] of sources) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) {
      throw new Error(gl.getProgramInfoLog(program));
    }
    gl.useProgram(program);
    return program;
  }

  // One design on its canvas. Each face has four corners of its own, so it can have one colour.
  class View {
    constructor(canvas, model, arrays) {
      const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true, antialias: true });
      if (!gl) throw new Error(NO_WEBGL);
      this.canvas = canvas;
      this.model = model;
      this.arrays = arrays;
      this.gl = gl;
      this.program = linkProgram(gl);
      this.faceCount = arrays.member.length;
      this.buffers = {};
      this.picked = NOT_PICKED;
      this.load = null;
      this.patches = gl.createVertexArray();
      this.high = arrays.points.map((column) => column.reduce((a, b) => Math.max(a, b)));
      this.low = model.low.slice();
      if (model.mirrored) this.low[Y] = -this.high[Y];

      gl.enable(gl.DEPTH_TEST);
      gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
      this.setAttribute("place", 3, (point, face, axis) => arrays.points[axis][point]);
      this.setAttribute("moved", 3, (point, face, axis) => arrays.moved[axis][point]);
      this.setAttribute("member", 1, (point, face) => arrays.member[face]);
      this.setTriangles();
    }

    // Give each corner `size` numbers, which `read` finds from its point, its face and their index.
    setAttribute(name, size, read) {
      const gl = this.gl;
      const numbers = new Float32Array(4 * this.faceCount * size);
      let at = 0;
      for (let face = 0; face < this.faceCount; face++) {
        for (const corner of this.arrays.faces) {
          for (let index = 0; index < size; index++) {
            numbers[at++] = read(corner[face], face, index);
          }
        }
      }
      this.send(name, name, size, numbers);
    }

    // Feed an attribute from the buffer of this key, which is filled with the numbers.
    send(key, name, size, numbers) {
      const gl = this.gl;
      const location = gl.getAttribLocation(this.program, name);
      this.buffers[key] ??= gl.createBuffer();
      gl.bindBuffer(gl.ARRAY_BUFFER, this.buffers[key]);
      gl.bufferData(gl.ARRAY_BUFFER, numbers, gl.STATIC_DRAW);
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, size, gl.FLOAT, false, 0, 0);
    }

    // Part each face into two triangles.
    setTriangles() {
      const gl = this.gl;
      const corners = new Uint32Array(6 * this.faceCount).map(
        (_, index) => 4 * Math.floor(index / 6) + TRIANGLES[index % 6],
      );
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, corners, gl.STATIC_DRAW);
    }

    // Colour the faces by the field of this index.
    paint(index) {
      const field = data.fields[index];
      const values = this.arrays.values[index];
      this.load = null;
      this.setAttribute("value", 1, (point, face) => values[field.onNodes ? point : face]);
    }

    // Colour the plating by a load's pressures, and make its patches. With null, all is grey.
    paintLoad(load) {
      const gl = this.gl;
      const tiles = this.arrays.tile;
      this.load = load;
      this.setAttribute("value", 1, (point, face) => load?.tileCodes[tiles[face]] ?? NO_VALUE);
      if (!load) return;
      const places = load.quads.flatMap((quad) => TRIANGLES.flatMap((corner) => quad[corner]));
      const codes = load.quadCodes.flatMap((code) => TRIANGLES.map(() => code));
      gl.bindVertexArray(this.patches);
      this.send("patch place", "place", 3, new Float32Array(places));
      this.send("patch value", "value", 1, new Float32Array(codes));
      gl.bindVertexArray(null);
    }

    setPalette(legend) {
      const gl = this.gl;
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, palette(legend));
    }

    // Give the canvas a pixel for each of the screen's, unless it is hidden.
    resize() {
      const canvas = this.canvas;
      const width = Math.round(canvas.clientWidth * devicePixelRatio);
      const height = Math.round(canvas.clientHeight * devicePixelRatio);
      if (width && (canvas.width !== width || canvas.height !== height)) {
        canvas.width = width;
        canvas.height = height;
      }
    }

    // Draw the model and its mirror image, in their colours or as the numbers of their members.
    draw({ picking = false } = {}) {
      const { gl, canvas } = this;
      const uniform = (name) => gl.getUniformLocation(this.program, name);
      this.resize();
      gl.viewport(0, 0, canvas.width, canvas.height);
      const background = picking ? 0 : 1;
      gl.clearColor(background, background, background, 1);
      gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
      const zoomUp = camera.zoom / reach;
      const zoomAcross = (zoomUp * canvas.height) / canvas.width;
      gl.uniformMatrix3fv(uniform("turn"), true, cameraAxes());
      gl.uniform3fv(uniform("centre"), bounds.centre);
      gl.uniform3f(uniform("zoom"), zoomAcross, zoomUp, -0.5 / depth);
      gl.uniform2fv(uniform("pan"), camera.pan);
      gl.uniform1f(uniform("scale"), deformation());
      gl.uniform1f(uniform("cut"), leastYShown());
      gl.uniform2fv(uniform("stretch"), stretch);
      gl.uniform1f(uniform("picked"), this.picked);
      gl.uniform1i(uniform("picking"), picking);
      gl.uniform1f(uniform("lift"), 0);
      for (const [side, faces] of [[1, this.faceCount], [-1, this.model.mirrored]]) {
        gl.uniform1f(uniform("side"), side);
        gl.drawElements(gl.TRIANGLES, 6 * faces, gl.UNSIGNED_INT, 0);
      }
      if (picking || !this.load?.quads.length) return;
      gl.uniform1f(uniform("side"), 1);
      gl.uniform1f(uniform("lift"), PATCH_LIFT);
      gl.uniform1f(uniform("picked"), NOT_PICKED);
      gl.bindVertexArray(this.patches);
      gl.drawArrays(gl.TRIANGLES, 0, TRIANGLES.length * this.load.quads.length);
      gl.bindVertexArray(null);
    }

    // Return where on the canvas a point of the model appears, from its top left corner.
    pixelOf(point) {
      const { clientWidth: width, clientHeight: height } = this.canvas;
      const turn = cameraAxes();
      const [right, up] = [0, 3].map((row) =>
        AXES.reduce((sum, axis) => sum + turn[row + axis] * (point[axis] - bounds.centre[axis]), 0),
      );
      const pixels = (camera.zoom * height) / (2 * reach);
      return [
        ((1 + camera.pan[0]) * width) / 2 + pixels * right,
        ((1 - camera.pan[1]) * height) / 2 - pixels * up,
      ];
    }

    // Draw the load's forces and outlines over the canvas, where nothing hides them.
    drawOverlay() {
      this.canvas.nextElementSibling?.remove();
      if (!this.load) return;
      this.canvas.insertAdjacentHTML("afterend", "<svg></svg>");
      drawLoad(this.canvas.nextElementSibling, this.load, (point) => this.pixelOf(point));
    }

    // Return the index of the member under the pointer, or -1. The view must then be drawn again.
    memberAt(event) {
      const { gl, canvas } = this;
      const ratio = canvas.width / canvas.clientWidth;
      const x = event.offsetX * ratio;
      const y = canvas.height - event.offsetY * ratio;
      const bytes = new Uint8Array(16);
      this.draw({ picking: true });
      gl.readPixels(x, y, 2, 2, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
      const members = [0, 4, 8, 12].map(
        (at) => bytes[at] + 256 * bytes[at + 1] + 65536 * bytes[at + 2] - 1,
      );
      // On an edge, smoothing blends two members' numbers into a third. A real one repeats.
      const repeats = (member) => members.filter((other) => other === member).length > 2;
      return members.find(repeats) ?? -1;
    }
  }

  // Return the three corners of the head of an arrow between two pixels.
  function headOf([[tailX, tailY], [x, y]]) {
    const length = Math.hypot(x - tailX, y - tailY) || 1;
    const cos = (x - tailX) / length;
    const sin = (y - tailY) / length;
    return HEAD.map(([on, off]) => [x + on * cos - off * sin, y + on * sin + off * cos]);
  }

  // Fill an empty drawing with a load. A label that would cover another is left out.
  function drawLoad(svg, load, pixelOf) {
    const add = (tag, attributes) => {
      const element = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
      Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
      return element;
    };
    const seen = (lines) => lines.map((line) => line.map(pixelOf));
    const path = (style, lines) =>
      add("path", { class: style, d: lines.map((line) => `M${line.join(" ")}Z`).join("") });
    const arrows = seen(load.arrows);
    const heads = arrows.map(headOf);
    path("patch", seen(load.outlines));
    path("elsewhere", seen(load.elsewhere.map((point) => [point, point])));
    path("footprint", seen(load.footprints));
    path("halo", [...arrows, ...heads]);
    path("stalk", seen(load.stalks));
    path("arrow", arrows);
    path("head", heads);
    const taken = [];
    for (const [style, labels] of [["force", load.forceLabels], ["pressure", load.patchLabels]]) {
      for (const [text, point, clearOf] of labels) {
        const [x, y] = pixelOf(point);
        const lowered = y > pixelOf(clearOf)[1] ? LABEL_ROOM[1] : -LABEL_ROOM[1];
        const at = [x, y + lowered];
        const covers = (other) => LABEL_ROOM.every((room, i) => Math.abs(at[i] - other[i]) < room);
        if (taken.some(covers)) continue;
        taken.push(at);
        add("text", { class: style, x: at[0], y: at[1] }).textContent = text;
      }
    }
  }

  // Return the box round what is shown of all views, and the centre of what the opening cut leaves of it.
  function boundsOf(views) {
    const low = AXES.map((axis) => Math.min(...views.map((view) => view.low[axis])));
    const high = AXES.map((axis) => Math.max(...views.map((view) => view.high[axis])));
    low[X] = Math.max(low[X], stretch[0]);
    high[X] = Math.min(high[X], stretch[1]);
    const size = AXES.map((axis) => high[axis] - low[axis]);
    const centre = AXES.map((axis) => (low[axis] + high[axis]) / 2);
    centre[Y] += (data.cut * size[Y]) / 2;
    return { low, size, centre, radius: Math.hypot(...size) / 2 };
  }

  // Return, row by row, the directions to the right, upward and towards the camera.
  function cameraAxes() {
    const cosRound = Math.cos(camera.azimuth);
    const sinRound = Math.sin(camera.azimuth);
    const cosUp = Math.cos(camera.elevation);
    const sinUp = Math.sin(camera.elevation);
    const right = [-sinRound, cosRound, 0];
    const up = [-sinUp * cosRound, -sinUp * sinRound, cosUp];
    const towards = [cosUp * cosRound, cosUp * sinRound, sinUp];
    return [...right, ...up, ...towards];
  }

  function deformation() {
    if (part("scale").disabled) return 0;
    return Number(((part("scale").value / NATURAL_SCALE_STEP) * data.scale).toPrecision(2));
  }

  function leastYShown() {
    const share = Number(part("cut").value) / CUT_STEPS;
    return share ? bounds.low[Y] + share * bounds.size[Y] : -1e30;
  }

  // Draw every view, once a frame however often this is called. `data-drawn` counts the times.
  function redraw() {
    if (drawPending) return;
    drawPending = true;
    requestAnimationFrame(() => {
      drawPending = false;
      part("times").textContent = `× ${deformation()}`;
      views.forEach((view) => view.draw());
      views.forEach((view) => view.drawOverlay());
      root.dataset.drawn = Number(root.dataset.drawn ?? 0) + 1;
    });
  }

  function showChosenField() {
    const index = part("field").selectedIndex;
    const load = data.loads[index - data.fields.length];
    const field = load ?? data.fields[index];
    const captions = root.querySelectorAll('[data-part="load"]');
    views.forEach((view, design) => {
      if (load) view.paintLoad(load.drawn[design]);
      else view.paint(index);
      view.setPalette(field);
      captions[design].textContent = load ? (view.load?.caption ?? "Not stored for it.") : "";
    });
    const fromCentre = (point) => Math.hypot(...AXES.map((i) => point[i] - bounds.centre[i]));
    const ends = views.flatMap((view) => view.load?.arrows.flat() ?? []);
    const room = ROOM_FOR_ARROWS * openingZoom;
    reach = Math.max(bounds.radius, ...ends.map((point) => room * fromCentre(point)));
    part("scale").disabled = Boolean(load);
    part("unit").hidden = !load;
    part("bar").style.background = `linear-gradient(to right, ${field.colours})`;
    part("fails").hidden = !field.judged;
    part("ticks").replaceChildren();
    for (let step = 0; step <= field.steps; step++) {
      const value = (field.low * (field.steps - step) + field.top * step) / field.steps;
      const tick = document.createElement("span");
      tick.textContent = Number(value.toPrecision(3));
      part("ticks").append(tick);
    }
    redraw();
  }

  // Show one compartment of a hull, or all of it.
  function showChosenCompartment() {
    const [, aft, forward] = data.compartments[part("compartment").selectedIndex - 1] ?? [];
    const past = PAST_A_BULKHEAD * (forward - aft);
    stretch = aft === undefined ? ALL_ALONG : [aft - past, forward + past];
    bounds = boundsOf(views);
    fitHull();
    showChosenField();
  }

  // Zoom so that the box round what is shown of a hull fills a view, however long it is.
  function fitHull() {
    const { clientWidth: width, clientHeight: height } = views[0].canvas;
    const turn = cameraAxes();
    const kept = bounds.size.map((size, axis) => (axis === Y ? size * (1 - data.cut) : size));
    const [across, up] = [0, 3].map((row) =>
      AXES.reduce((sum, axis) => sum + (Math.abs(turn[row + axis]) * kept[axis]) / 2, 0),
    );
    camera.zoom = bounds.radius / Math.max(up, (across * height) / width || 0);
    camera.pan = [0, 0];
  }

  function pick(view, event) {
    const member = view.memberAt(event);
    for (const other of views) other.picked = NOT_PICKED;
    if (member >= 0) view.picked = member;
    part("picked").textContent = view.model.members[member] ?? "";
  }

  function drag(canvas, event) {
    if (event.shiftKey) {
      camera.pan[0] += (2 * event.movementX) / canvas.clientWidth;
      camera.pan[1] -= (2 * event.movementY) / canvas.clientHeight;
    } else {
      const elevation = camera.elevation + event.movementY / PIXELS_PER_RADIAN;
      camera.azimuth -= event.movementX / PIXELS_PER_RADIAN;
      camera.elevation = clamp(elevation, -STEEPEST, STEEPEST);
    }
  }

  function zoomBy(event) {
    event.preventDefault();
    const wanted = camera.zoom * Math.exp(-event.deltaY / WHEEL_PER_ZOOM);
    const zoom = clamp(wanted, LEAST_ZOOM, MOST_ZOOM);
    camera.pan = camera.pan.map((shift) => (shift * zoom) / camera.zoom);
    camera.zoom = zoom;
    redraw();
  }

  // A drag turns or pans every view, a click picks in this one, and the wheel zooms.
  function listenTo(view) {
    const canvas = view.canvas;
    let travelled = 0;
    canvas.onpointerdown = (event) => {
      travelled = 0;
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      if (!event.buttons) return;
      travelled += Math.abs(event.movementX) + Math.abs(event.movementY);
      drag(canvas, event);
      redraw();
    };
    canvas.onpointerup = (event) => {
      if (travelled < MOST_DRAG) pick(view, event);
      redraw();
    };
    canvas.addEventListener("wheel", zoomBy, { passive: false });
  }

  // A hull that is cut open is seen from its side, and an open one from above.
  const camera = data.cut
    ? { azimuth: -0.55, elevation: 0.25, zoom: 1.5, pan: [0, 0] }
    : { azimuth: -0.55, elevation: 0.6, zoom: 1.25, pan: [0, 0] };
  if (data.compartments.length) {
    Object.assign(camera, { azimuth: -1.05, elevation: data.decked ? 0.2 : 0.45 });
  }
  const openingZoom = camera.zoom;
  let drawPending = false;
  let views;
  let reach; // the distance from the centre that fills half of a view's height, before any zoom
  try {
    const canvases = root.querySelectorAll("canvas");
    const arrays = await Promise.all(data.models.map(unpackModel));
    views = data.models.map((model, index) => new View(canvases[index], model, arrays[index]));
  } catch (error) {
    const notice = document.getElementById("no-model");
    notice.querySelector("span").textContent = error.message;
    notice.hidden = false;
    root.hidden = true;
    return;
  }
  let stretch = ALL_ALONG; // the x between which the model is shown
  let bounds = boundsOf(views);
  const depth = bounds.radius;

  views.forEach(listenTo);
  data.fields.forEach((field) => part("field").add(new Option(field.title)));
  if (data.loads.length) {
    const group = part("field").appendChild(document.createElement("optgroup"));
    group.label = "Loads";
    group.append(...data.loads.map((load) => new Option(load.title)));
  }
  part("field").onchange = showChosenField;
  if (data.compartments.length) {
    data.compartments.forEach(([name]) => part("compartment").add(new Option(name)));
    part("compartment").onchange = showChosenCompartment;
    fitHull();
  }
  part("cut").value = Math.round(CUT_STEPS * data.cut);
  part("cut").oninput = redraw;
  part("scale").oninput = redraw;
  addEventListener("resize", redraw);
  showChosenField();
})();
