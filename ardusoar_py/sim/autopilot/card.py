"""The stand-in's SD card, as far as installing a script needs it."""

from ardusoar_py.link.ftp import Operation, Packet, Refusal, checksum
from ardusoar_py.link.steer.script import script_source

SCRIPT = "APM/scripts/ardusoar.lua"


class SdCard:
    def __init__(self) -> None:
        self.fitted = True
        self.files: dict[str, bytes] = {}
        self._folders = {"APM"}
        self._open: str | None = None
        self._last: Packet | None = None

    @property
    def has_script(self) -> bool:
        return SCRIPT in self.files and self.files[SCRIPT] == script_source().encode()

    def answer(self, request: Packet) -> Packet:
        """A request that comes twice is only answered twice."""
        if self._last is None or self._last.number != request.number + 1:
            result = self._carry_out(request) if self.fitted else Refusal.FAILED
            refused = isinstance(result, Refusal)
            data = bytes([result]) if isinstance(result, Refusal) else result
            operation = Operation.REFUSED if refused else Operation.DONE
            self._last = Packet((request.number + 1) % 65536, operation, data, request.offset, request.operation)
        return self._last

    def _carry_out(self, request: Packet) -> bytes | Refusal:
        files = self.files
        path, _, new_path = request.data.decode(errors="replace").partition("\0")
        match request.operation:
            case Operation.CLOSE | Operation.RESET:
                self._open = None
            case Operation.LIST if path in self._folders:
                return Refusal.END
            case Operation.MAKE_FOLDER:
                self._folders.add(path)
            case Operation.CREATE if self._open is None and path.rpartition("/")[0] in self._folders:
                self._open = path
                files[path] = b""
            case Operation.WRITE if self._open:
                files[self._open] = files[self._open][: request.offset] + request.data
            case Operation.CHECKSUM if path in files:
                return checksum(files[path])
            case Operation.REMOVE if path in files:
                del files[path]
            case Operation.RENAME if path in files and new_path not in files:
                files[new_path] = files.pop(path)
            case _:
                return Refusal.NOT_FOUND
        return b""
