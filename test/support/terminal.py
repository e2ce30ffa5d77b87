"""Runs a command in a pseudo-terminal. Standard input holds steps, as JSON: [text to wait for, keys to type]."""
import fcntl, json, os, pty, select, struct, sys, termios

PATIENCE_SECONDS = 120

steps = json.load(sys.stdin)
pid, terminal = pty.fork()
if pid == 0:
    os.execvp(sys.argv[1], sys.argv[1:])
fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack('HHHH', 50, 100, 0, 0))
unanswered = b''
while select.select([terminal], [], [], PATIENCE_SECONDS)[0]:
    try:
        chunk = os.read(terminal, 65536)
    except OSError:
        break
    if not chunk:
        break
    sys.stdout.buffer.write(chunk)
    sys.stdout.buffer.flush()
    unanswered += chunk
    if steps and steps[0][0].encode() in unanswered:
        os.write(terminal, steps.pop(0)[1].encode())
        unanswered = b''
else:
    os.kill(pid, 9)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
