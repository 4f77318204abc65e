// Prints launch.toml for the package in the current folder. JSON's strings and arrays of strings are TOML's too.
const { existsSync, readFileSync } = require('fs');

const manifest = JSON.parse(readFileSync('package.json', 'utf8').replace(/^\uFEFF/, ''));

// Not "npm start": npm passes no signal on, and wants to write to a home folder.
function command() {
  const start = manifest.scripts?.start?.trim();
  if (start) {
    return /^[\w@./:-]+( +[\w@./:=,-]+)*$/.test(start) ? start.split(/ +/) : ['sh', '-c', start];
  }

  const main = [manifest.main, 'server.js', 'index.js'].find((file) => file && existsSync(file));
  return main && ['node', main];
}

// Native addons were compiled for this machine's Node, so the image gets the same major version.
const major = process.env.BP_NODE_VERSION?.match(/\d+/)?.[0] ?? process.versions.node.split('.')[0];

if (command()) {
  console.log(`[[processes]]\ntype = "web"\ncommand = ${JSON.stringify(command())}\ndefault = true`);
}

console.log('[[slices]]\npaths = ["node_modules"]');
console.log(`[[labels]]\nkey = "io.containerize.run-image"\nvalue = "docker.io/library/node:${major}-slim"`);
