import { version } from '../../package.json';
import { useCommand } from './command-rig';

const { sinkmeter, write } = useCommand();

test('--version prints the version of the package', async () => {
  expect(await sinkmeter(['--version'])).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
});

test.each([
  ['--help', /sinkmeter run[^]*sinkmeter report[^]*sinkmeter compare/],
  ['run --help', /--no-streams/],
  ['report -h', /--html PAGE/],
  ['compare --help', /--threshold PERCENT/],
])('%s prints help', async (line, expected) => {
  expect(await sinkmeter(line.split(' '))).toEqual({ code: 0, stdout: expect.stringMatching(expected), stderr: '' });
});

test.each([
  ['profile', 'unknown command profile'],
  ['run', 'give a command'],
  ['run --lve -- node', 'unknown option --lve. The options here are --out, --live'],
  ['run --out -- node', '--out needs a value'],
  ['run --live=yes node', '--live takes no value'],
  ['run --out file/sub node', 'a part of its path is not a folder'],
  ['report a b', 'give one file, got 2'],
  ['compare a', 'give two profiles, or two folders of profiles'],
  ['compare --run node a.js node b.js', 'give two commands, each in quotes'],
  ['compare a b --runs 5', '--runs works only with --run'],
  ['compare --run a b --runs 0', '--runs must be a whole number from 1 to 1000, got 0'],
  ['compare a b --threshold -5', '--threshold must be a percentage of 0 or more, such as 5 or 2.5%, got -5'],
])('%s gives 2 and names the cause', async (line, cause) => {
  write('file', '');
  expect(await sinkmeter(line.split(' '))).toEqual({ code: 2, stdout: '', stderr: expect.stringContaining(cause) });
});
