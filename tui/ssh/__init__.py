"""The demo server: one child process on its own pseudo-terminal for each guest."""

import warnings

# AsyncSSH's import names key types that its crypto library deprecates; no host can act on that.
warnings.filterwarnings("ignore", message=r"\w+ is deprecated", module=r"asyncssh\.")
