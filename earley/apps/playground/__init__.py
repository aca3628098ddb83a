"""The Python side of the page in the folder `playground`. `server` answers its requests.

The page is TypeScript, and knows nothing about grammars. Its worker runs this package in Pyodide,
and sends it JSON requests; `playground/src/python/protocol.ts` has their shapes. The worker is
replaced on Stop, on a crash, or 8 s after its request is out of date. Drawings are our HTML
documents in a frame, whose security policy allows only `page.js`, by a hash from the build. The
build tries the wheels in Pyodide, and precompiles the modules and lark's tables.
"""
