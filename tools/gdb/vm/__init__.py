"""The `vm` commands, which run inside gdb. Start reading at attach.py.

They only look: none calls a function in the guest, or writes its memory or registers. The one
exception is the boot option gdb=, which attach.py turns on where it is needed.
"""
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[2]))  # for the launcher's modules
