const server = require('node:http').createServer((request, response) => response.end('Hello from Node\n')).listen(8080);

// As PID 1, node ignores SIGTERM unless it has a handler.
process.on('SIGTERM', () => server.close());
