"""The door of a demo for SSH."""

import warnings

# AsyncSSH's import names key types that its crypto library deprecates; no host can act on that.
warnings.filterwarnings("ignore", message=r"\w+ is deprecated", module=r"asyncssh\.")
