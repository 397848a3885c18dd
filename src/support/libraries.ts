// Libraries that most runs never use. The build gives each a file of its own, so that start-up does not even parse them.

export const csvParse = (): typeof import('csv-parse/sync') => require('csv-parse/sync');
export const saxes = (): typeof import('saxes') => require('saxes');
export const tinyglobby = (): typeof import('tinyglobby') => require('tinyglobby');
export const crypto = (): typeof import('node:crypto') => require('node:crypto');
export const zlib = (): typeof import('node:zlib') => require('node:zlib');
export const childProcess = (): typeof import('node:child_process') => require('node:child_process');
export const tty = (): typeof import('node:tty') => require('node:tty');
