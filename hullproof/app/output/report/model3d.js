// The report's 3D view: each design on a canvas of its own, with one camera and one colour scale.
// model3d.py describes the data. Users' text reaches the page through textContent alone.
(async () => {
  const root = document.getElementById("model");
  const find = (name) => root.querySelector(`[data-part="${name}"]`);
  const data = JSON.parse(document.getElementById("model-data").textContent);

  const VERTEX = `#version 300 es
    in vec3 place, moved; in float value, member;
    uniform mat3 turn; uniform vec3 centre, zoom; uniform vec2 pan; uniform float scale, side;
    centroid out vec3 world; out vec3 seen; centroid out float shade; flat out float code, id;
    void main() {
      world = place * vec3(1, side, 1);
      seen = turn * (world + scale * moved * vec3(1, side, 1) - centre);
      shade = code = value; id = member;
      gl_Position = vec4(seen * zoom + vec3(pan, 0), 1);
    }`;
  const FRAGMENT = `#version 300 es
    precision highp float;
    centroid in vec3 world; in vec3 seen; centroid in float shade; flat in float code, id;
    uniform sampler2D colours; uniform float cut, picked; uniform bool picking;
    out vec4 colour;
    void main() {
      float light = 0.66 + 0.36 * abs(dot(normalize(cross(dFdx(seen), dFdy(seen))), vec3(0.3, 0.55, 0.78)));
      if (world.y < cut) discard;
      vec3 paint = texelFetch(colours, ivec2(int((code > 253.5 ? code : shade) + 0.5), 0), 0).rgb;
      int number = int(id + 1.5);
      colour = picking ? vec4(number & 255, (number >> 8) & 255, number >> 16, 255) / 255.0
                       : vec4(mix(paint * light, vec3(0), id == picked ? 0.55 : 0.0), 1);
    }`;

  async function unpack(text, Kind) {
    const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Kind(await new Response(stream).arrayBuffer());
  }

  async function columns(text, Kind, count) {
    const steps = await unpack(text, Kind), rows = steps.length / count;
    return Array.from({ length: count }, (_, column) => {
      let sum = 0;
      return Float64Array.from(steps.subarray(column * rows, (column + 1) * rows), (step) => (sum += step));
    });
  }

  function palette(field) {
    const strip = Object.assign(document.createElement("canvas"), { width: 256, height: 1 });
    const pen = strip.getContext("2d"), gradient = pen.createLinearGradient(0, 0, 254, 0);
    field.colours.forEach((colour, i) => gradient.addColorStop(i / (field.colours.length - 1), colour));
    for (const [paint, from] of [[gradient, 0], [data.none, 254], [data.failure, 255]]) {
      pen.fillStyle = paint;
      pen.fillRect(from, 0, 256, 1);
    }
    return strip;
  }

  async function build(canvas, model) {
    const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true, antialias: true });
    if (!gl) throw new Error("no WebGL");
    const program = gl.createProgram();
    for (const [kind, text] of [[gl.VERTEX_SHADER, VERTEX], [gl.FRAGMENT_SHADER, FRAGMENT]]) {
      const shader = gl.createShader(kind);
      gl.shaderSource(shader, text);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program));
    gl.useProgram(program);
    gl.enable(gl.DEPTH_TEST);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);

    const points = await columns(model.points, Int16Array, 3), moved = await columns(model.moved, Int16Array, 3);
    const faces = await columns(model.faces, Int32Array, 4), [member] = await columns(model.member, Int32Array, 1);
    const values = await Promise.all(model.values.map((text) => unpack(text, Uint8Array)));
    const count = member.length, buffers = {};
    points.forEach((axis, k) => axis.forEach((share, i) => (axis[i] = model.low[k] + (share / 32767) * model.span)));

    // Each face has four corners of its own, so that it can have one colour.
    function attribute(name, size, read) {
      const array = new Float32Array(4 * count * size), location = gl.getAttribLocation(program, name);
      for (let face = 0, at = 0; face < count; face++)
        for (let corner = 0; corner < 4; corner++)
          for (let k = 0; k < size; k++) array[at++] = read(faces[corner][face], face, k);
      gl.bindBuffer(gl.ARRAY_BUFFER, (buffers[name] ??= gl.createBuffer()));
      gl.bufferData(gl.ARRAY_BUFFER, array, gl.STATIC_DRAW);
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, size, gl.FLOAT, false, 0, 0);
    }
    attribute("place", 3, (point, _, k) => points[k][point]);
    attribute("moved", 3, (point, _, k) => (moved[k][point] / 1000) * model.reach);
    attribute("member", 1, (_, face) => member[face]);
    const triangles = new Uint32Array(6 * count).map((_, i) => 4 * Math.floor(i / 6) + [0, 1, 2, 0, 2, 3][i % 6]);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, triangles, gl.STATIC_DRAW);

    const low = model.low.slice(), high = points.map((axis) => axis.reduce((a, b) => Math.max(a, b)));
    if (model.mirrored) low[1] = -high[1];
    const uniform = (name) => gl.getUniformLocation(program, name);
    const view = { canvas, low, high, picked: -2 };
    view.paint = (index) => {
      attribute("value", 1, (point, face) => values[index][data.fields[index].onNodes ? point : face]);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, palette(data.fields[index]));
    };
    view.draw = (picking = false) => {
      const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((n) => Math.round(n * devicePixelRatio));
      if (width && (canvas.width !== width || canvas.height !== height)) Object.assign(canvas, { width, height });
      const [ca, sa, ce, se] = [camera.azimuth, camera.elevation].flatMap((turn) => [Math.cos(turn), Math.sin(turn)]);
      const zoom = camera.zoom / radius;
      gl.viewport(0, 0, canvas.width, canvas.height);
      gl.clearColor(...(picking ? [0, 0, 0, 1] : [1, 1, 1, 1]));
      gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
      gl.uniformMatrix3fv(uniform("turn"), true, [-sa, ca, 0, -se * ca, -se * sa, ce, ce * ca, ce * sa, se]);
      gl.uniform3fv(uniform("centre"), centre);
      gl.uniform3f(uniform("zoom"), (zoom * canvas.height) / canvas.width, zoom, -0.5 / radius);
      gl.uniform2fv(uniform("pan"), camera.pan);
      gl.uniform1f(uniform("scale"), scale());
      const cut = Number(find("cut").value) / 200;
      gl.uniform1f(uniform("cut"), cut ? least[1] + cut * (most[1] - least[1]) : -1e30);
      gl.uniform1f(uniform("picked"), view.picked);
      gl.uniform1i(uniform("picking"), picking);
      for (const [side, drawn] of [[1, count], [-1, model.mirrored]]) {
        gl.uniform1f(uniform("side"), side);
        gl.drawElements(gl.TRIANGLES, 6 * drawn, gl.UNSIGNED_INT, 0);
      }
    };
    view.pick = (event) => {
      const pixels = new Uint8Array(16), ratio = canvas.width / canvas.clientWidth;
      view.draw(true);
      gl.readPixels(event.offsetX * ratio, canvas.height - event.offsetY * ratio, 2, 2, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
      // On an edge, smoothing blends two members' numbers into a third; only a number that repeats is real.
      const found = [0, 4, 8, 12].map((i) => pixels[i] + 256 * pixels[i + 1] + 65536 * pixels[i + 2] - 1);
      const index = found.find((number) => found.filter((other) => other === number).length > 2) ?? -1;
      views.forEach((other) => (other.picked = other === view && index >= 0 ? index : -2));
      find("picked").textContent = model.members[index] ?? "";
    };
    return view;
  }

  const camera = data.cut
    ? { azimuth: -0.55, elevation: 0.25, zoom: 1.5, pan: [0, 0] }
    : { azimuth: -0.55, elevation: 0.6, zoom: 1.25, pan: [0, 0] };
  const scale = () => Number(((find("scale").value / 25) * data.scale).toPrecision(2));
  let views, waiting = false;
  try {
    views = await Promise.all([...root.querySelectorAll("canvas")].map((canvas, i) => build(canvas, data.models[i])));
  } catch (error) {
    root.textContent = `This browser cannot draw the 3D view (${error.message}).`;
    return;
  }
  const least = [0, 1, 2].map((k) => Math.min(...views.map((view) => view.low[k])));
  const most = [0, 1, 2].map((k) => Math.max(...views.map((view) => view.high[k])));
  const centre = least.map((low, k) => (low + most[k] + (k === 1 ? data.cut * (most[k] - low) : 0)) / 2);
  const radius = Math.hypot(...least.map((low, k) => most[k] - low)) / 2;

  function redraw() {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      find("times").textContent = `× ${scale()}`;
      views.forEach((view) => view.draw());
      root.dataset.drawn = Number(root.dataset.drawn ?? 0) + 1;
    });
  }

  function choose() {
    const index = find("field").selectedIndex, field = data.fields[index];
    views.forEach((view) => view.paint(index));
    find("bar").style.background = `linear-gradient(to right, ${field.colours})`;
    find("fails").hidden = !field.judged;
    const tick = (_, i) => Object.assign(document.createElement("span"), { textContent: Number(((field.top * i) / field.steps).toPrecision(3)) });
    find("ticks").replaceChildren(...Array.from({ length: field.steps + 1 }, tick));
    redraw();
  }

  for (const view of views) {
    let travelled = 0;
    view.canvas.onpointerdown = (event) => {
      travelled = 0;
      view.canvas.setPointerCapture(event.pointerId);
    };
    view.canvas.onpointermove = (event) => {
      if (!event.buttons) return;
      const { movementX: x, movementY: y } = event;
      travelled += Math.abs(x) + Math.abs(y);
      if (event.shiftKey) {
        camera.pan = [camera.pan[0] + (2 * x) / view.canvas.clientWidth, camera.pan[1] - (2 * y) / view.canvas.clientHeight];
      } else {
        camera.azimuth -= x / 150;
        camera.elevation = Math.max(-1.57, Math.min(1.57, camera.elevation + y / 150));
      }
      redraw();
    };
    view.canvas.onpointerup = (event) => {
      if (travelled < 4) view.pick(event);
      redraw();
    };
    view.canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const zoom = Math.max(0.5, Math.min(60, camera.zoom * Math.exp(-event.deltaY / 600)));
      camera.pan = camera.pan.map((shift) => (shift * zoom) / camera.zoom);
      camera.zoom = zoom;
      redraw();
    }, { passive: false });
  }
  data.fields.forEach((field) => find("field").add(new Option(field.title)));
  find("field").onchange = choose;
  find("cut").value = Math.round(200 * data.cut);
  find("scale").oninput = find("cut").oninput = redraw;
  addEventListener("resize", redraw);
  choose();
})();
