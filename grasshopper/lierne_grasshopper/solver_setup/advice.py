"""What pip, uv or the system said, as a cause and a remedy."""

import re

from lierne_grasshopper.runtime.files import solver_folder

GIGABYTES_NEEDED = 1.5


def full_disk_advice() -> str:
    return f"The disk that holds {solver_folder()} is too full. Make {GIGABYTES_NEEDED} GB free."


def advice_for(output: str, has_proxy: bool) -> str:
    def mentions(pattern: str) -> bool:
        return re.search(pattern, output, re.IGNORECASE) is not None

    # Windows words its errors in the user's language, so their numbers are looked for too.
    if mentions(r"no space left|not enough space|disk is full|disk quota|(errno|error) (28|112)\b"):
        return full_disk_advice()
    if mentions(r"certificate.verify.failed|invalid peer certificate"):
        return (
            "The download's certificate is not trusted, as happens when a network inspects its traffic. "
            "Try another network, or ask whoever runs this one."
        )
    if mentions(r"proxy ?error|tunnel|connection ?(error|refused|reset)|\(connect\)|dns error|timed out"):
        if has_proxy:
            return (
                'Nothing could be downloaded through the proxy. Check that you are online, and give "proxy" '
                "the right address, as http://name:password@host:port if it asks who you are."
            )
        return (
            "Nothing could be downloaded, so this computer seems to be offline. Connect it, or if your "
            'network has a proxy, give its address to "proxy".'
        )
    if mentions(r"no solution found|no matching distribution"):
        return (
            "A library that the solver needs was not found for this computer. Lierne needs Windows x64, or "
            "macOS 14 or later on Apple silicon."
        )
    if mentions(r"permission denied|access is denied|(errno|error) (5|13|1260)\b"):
        return f"Writing or running programs in {solver_folder()} is not allowed. Ask to have it allowed."
    return "A step failed."
