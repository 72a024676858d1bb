"""Plant small errors with mutmut, and count how many the tests notice.

Each target of targets.toml has a folder, mutants/TARGET, in which mutmut runs. It holds the
modules to mutate and, in mutants/TARGET/mutants, a copy of the project with those modules mutated.
"""

import argparse
import ast
import contextlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGE = Path("src/arealstats")
TARGETS = tomllib.loads(Path(__file__).with_name("targets.toml").read_text(encoding="utf-8"))
REQUIRED_SHARE = 0.9

# mutmut passes over a decorated function, so these decorators are applied by a call instead.
UNWRAPPED = {"property", "cached_property", "cache", "lru_cache", "contextmanager"}
MUTMUT_HANDLES = {"staticmethod", "classmethod"}

# mutmut's verdicts that count as a kill: a test failed, or the mutant never finished.
KILLED = {"killed", "timeout"}

ENVIRONMENT = {
    "AREALSTATS_KERNELS": "plain",  # numba cannot compile a call to a mutated function
    "OMP_NUM_THREADS": "1",  # threads do not survive a fork
    "OPENBLAS_NUM_THREADS": "1",
    "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",  # some plugins start threads or processes
}
PYTEST_ARGUMENTS = [
    "-parealstats.pytest_plugin",
    "-pno:cacheprovider",
    "--assert=plain",
    "--override-ini=addopts=--import-mode=importlib",
    "-Wignore::pytest.PytestUnknownMarkWarning",
    "-mnot r and not live",  # forked processes cannot share one R
]


def matching(folder: Path, patterns: list[str]) -> list[Path]:
    """List the files that the patterns match, as paths from the project's root."""
    found = []
    for pattern in patterns:
        paths = sorted((ROOT / folder).glob(pattern))
        if not paths:
            sys.exit(f"{folder / pattern} matches no file; see tests/mutation/targets.toml")
        found += [path.relative_to(ROOT) for path in paths if path.name != "__init__.py"]
    return list(dict.fromkeys(found))


def decorated_functions(source: str) -> list[tuple[ast.FunctionDef, list[str]]]:
    """List the decorated functions and methods of a module, with their decorators' names."""
    module = ast.parse(source)
    bodies = [module.body, *(node.body for node in module.body if isinstance(node, ast.ClassDef))]
    return [
        (node, [ast.unparse(each).split("(")[0].split(".")[-1] for each in node.decorator_list])
        for body in bodies
        for node in body
        if isinstance(node, ast.FunctionDef) and node.decorator_list
    ]


def without_decorators(source: str) -> str:
    """Rewrite ``@property def f`` as ``def f`` followed by ``f = property(f)``, and the like."""
    lines = source.splitlines()
    decorated = decorated_functions(source)
    with_setters = {function.name for function, names in decorated if "setter" in names}
    for function, names in sorted(decorated, key=lambda pair: -pair[0].lineno):
        if UNWRAPPED.issuperset(names) and function.name not in with_setters:
            call = function.name
            for decorator in reversed(function.decorator_list):
                call = f"{ast.unparse(decorator)}({call})"
            lines.insert(
                function.end_lineno, f"{' ' * function.col_offset}{function.name} = {call}"
            )
            del lines[function.decorator_list[0].lineno - 1 : function.lineno - 1]
    return "\n".join(lines) + "\n"


def write_if_changed(path: Path, content: bytes) -> bool:
    if path.exists() and path.read_bytes() == content:
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return True


@dataclass
class Workspace:
    """The folder in which mutmut works on one target."""

    folder: Path
    modules: list[Path]

    @property
    def copy(self) -> Path:
        return self.folder / "mutants"

    def refresh(self) -> None:
        """Bring the copy up to date, keeping the mutants of modules that have not changed."""
        listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        names = subprocess.check_output(listing, cwd=ROOT, text=True).split("\0")
        files = {Path(name) for name in names if (ROOT / name).is_file()}
        for path in files.difference(self.modules):
            write_if_changed(self.copy / path, (ROOT / path).read_bytes())
            (self.folder / path).unlink(missing_ok=True)  # a module that has left the target
        for path in self.modules:
            source = without_decorators((ROOT / path).read_text(encoding="utf-8"))
            if write_if_changed(self.folder / path, source.encode()):
                (self.copy / path).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(self.folder / path, self.copy / path)  # mutmut compares their times
        for path in list(self.copy.rglob("*.py")):
            if path.relative_to(self.copy) not in files:
                path.unlink()

    def configure(self, modules: list[Path], tests: list[Path]) -> None:
        lists = {
            "source_paths": modules,
            "pytest_add_cli_args_test_selection": tests,
            "pytest_add_cli_args": PYTEST_ARGUMENTS,
            "pytest_add_cli_args_clean_run": ["--collect-only"],  # forking.py makes that run
        }
        lines = ["[mutmut]", "use_git_change_detection = false", "track_dependencies = false"]
        for key, values in lists.items():
            lines += [f"{key} =", *(f"    {value}" for value in values)]
        (self.folder / "setup.cfg").write_text("\n".join(lines) + "\n", encoding="utf-8")

    def record(self, module: Path) -> Path:
        """Return the file in which mutmut keeps its verdicts on a module's mutants."""
        return self.copy / f"{module}.meta"

    def verdicts(self, module: Path) -> dict[str, str]:
        from mutmut.stats import status_by_exit_code

        if not self.record(module).exists():
            return {}
        codes = json.loads(self.record(module).read_bytes())["exit_code_by_key"]
        return {mutant: status_by_exit_code[code] for mutant, code in codes.items()}

    def forget(self, module: Path, *, keep_kills: bool) -> None:
        """Clear verdicts, so that mutmut tries those mutants again."""
        if self.record(module).exists():
            record = json.loads(self.record(module).read_bytes())
            for mutant, verdict in self.verdicts(module).items():
                if not (keep_kills and verdict in KILLED):
                    record["exit_code_by_key"][mutant] = None
            self.record(module).write_text(json.dumps(record), encoding="utf-8")

    def run(self, children: int, environment: dict[str, str]) -> None:
        # Without this file mutmut finds out afresh which tests reach which function.
        (self.copy / "mutmut-stats.json").unlink(missing_ok=True)
        log = self.folder / "mutmut.log"
        print(f"mutmut is running; its progress is in {log.relative_to(ROOT)}", flush=True)
        command = [sys.executable, "-P", self.copy / "tests/mutation/forking.py", "run"]
        with log.open("wb") as output, tempfile.TemporaryDirectory() as scratch:
            paths = {"PYTHONPATH": str(self.copy / "src"), "PYTEST_DEBUG_TEMPROOT": scratch}
            done = subprocess.run(
                [*command, f"--max-children={children}"],
                cwd=self.folder,
                env=os.environ | ENVIRONMENT | environment | paths,
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        if done.returncode:
            sys.exit("\n".join(log.read_text(encoding="utf-8").splitlines()[-60:]))

    def print_survivors(self, module: Path) -> None:
        from mutmut.mutation.diff_apply import get_diff_for_mutant

        for mutant, verdict in self.verdicts(module).items():
            if verdict not in KILLED:
                with contextlib.chdir(self.folder):
                    diff = get_diff_for_mutant(mutant, path=module).splitlines()[2:]
                print(f"{mutant.removeprefix('arealstats.')}: {verdict}")
                print(*(line for line in diff if line.startswith(("-", "+"))), sep="\n")

    def print_counts(self, modules: list[Path]) -> bool:
        """Print killed/total for each module, and return whether enough died in all."""
        all_killed = all_mutants = 0
        for module in modules:
            verdicts = list(self.verdicts(module).values())
            killed = sum(verdict in KILLED for verdict in verdicts)
            all_killed += killed
            all_mutants += len(verdicts)
            unusual = sorted(set(verdicts) - {"killed", "survived"})
            notes = [f"{verdict}: {verdicts.count(verdict)}" for verdict in unusual]
            source = without_decorators((ROOT / module).read_text(encoding="utf-8"))
            notes += [
                f"{function.name} is not mutated"
                for function, names in decorated_functions(source)
                if not MUTMUT_HANDLES.issuperset(names)
            ]
            name = module.relative_to(PACKAGE).as_posix()
            print(f"{name:<45}{killed:>5}/{len(verdicts):<5} {'; '.join(notes)}".rstrip())
        share = all_killed / all_mutants if all_mutants else 0.0
        print(f"{'killed in all':<45}{all_killed:>5}/{all_mutants:<5} {share:.1%}")
        return share >= REQUIRED_SHARE


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tests.mutation", description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--module", nargs="+", help="only these modules, such as totals")
    parser.add_argument("--tests", nargs="+", help="other test files, as patterns below tests/")
    parser.add_argument("--survivors", action="store_true", help="keep the kills of the last run")
    parser.add_argument("--children", type=int, default=os.cpu_count(), help="processes to use")
    parser.add_argument("--list", action="store_true", help="run nothing; show the survivors")
    options = parser.parse_args()

    target = TARGETS[options.target]
    workspace = Workspace(ROOT / "mutants" / options.target, matching(PACKAGE, target["modules"]))
    modules = workspace.modules
    if options.module:
        stems = {Path(name).stem for name in options.module}
        if unknown := stems - {module.stem for module in modules}:
            parser.error(f"{options.target} has no module called {', '.join(sorted(unknown))}")
        modules = [module for module in modules if module.stem in stems]

    if options.list:
        for module in modules:
            workspace.print_survivors(module)
        workspace.print_counts(modules)
        return
    workspace.refresh()
    workspace.configure(modules, matching(Path("tests"), options.tests or target["tests"]))
    for module in modules:
        workspace.forget(module, keep_kills=options.survivors)
    workspace.run(options.children, target.get("environment", {}))
    if not workspace.print_counts(modules):
        sys.exit(f"Fewer than {REQUIRED_SHARE:.0%} of the mutants died; see `make survivors`.")


if __name__ == "__main__":
    main()
