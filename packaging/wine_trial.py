"""Installs, upgrades, uses and uninstalls the built program under Wine. Ends at the first step that fails."""

import json
import os
import shutil
import signal
import subprocess
import time
from datetime import date, timedelta
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from wine_session import (
    DRIVE,
    press,
    processes,
    require,
    restart_wine,
    run,
    screenshot,
    start,
    wait_for,
    windows,
    xdotool,
)

from build import INSTALLER, ROOT

WORK = DRIVE / "งาน วางแผน"
PROGRAM = WORK / "โปรแกรม Lotline"
CLI, WINDOWED = PROGRAM / "lotline-cli.exe", PROGRAM / "Lotline.exe"
EXAMPLES = PROGRAM / "lotline-runtime" / "resources" / "examples"
EVIDENCE = ROOT / "build" / "trial"
WARM_STARTS = 5
XLSX_KEY = r"HKCU\Software\Classes\.xlsx"


def in_profile(pattern: str) -> list[Path]:
    return sorted(DRIVE.glob(f"users/*/AppData/{pattern}"))


def shortcuts() -> list[Path]:
    return in_profile("Roaming/Microsoft/Windows/Start Menu/Programs/Lotline.lnk")


def set_writable(writable: bool) -> None:
    subprocess.run(["chmod", "-R", "u+w" if writable else "a-w", PROGRAM], check=True)


def start_afresh() -> None:
    restart_wine()
    if PROGRAM.exists():
        set_writable(True)
    for folder in (WORK, EVIDENCE, *in_profile("Local/Lotline")):
        shutil.rmtree(folder, ignore_errors=True)
    for shortcut in shortcuts():
        shortcut.unlink()
    WORK.mkdir()
    EVIDENCE.mkdir(parents=True)
    run("reg", "add", XLSX_KEY, "/ve", "/d", "Excel.Sheet.12", "/f")


def refuse_old_windows() -> None:
    run("winecfg", "-v", "win81")
    try:
        require(run(str(INSTALLER), "/S")[0] == 3, "it refuses a Windows that Qt does not run on")
    finally:
        run("winecfg", "-v", "win10")


def install_and_upgrade() -> None:
    # NSIS takes the folder without quotes, which Wine would add to one word with spaces in it.
    folder = f"/D=C:\\{WORK.name}\\{PROGRAM.name}".split(" ")
    require(run(str(INSTALLER), "/S", *folder)[0] == 0 and WINDOWED.exists(), "it installs silently")
    require(shortcuts(), "it is in the Start menu")
    registry = run("reg", "query", XLSX_KEY, "/s")[1]
    require(
        "Lotline.Workbook" in registry and "Excel.Sheet.12" in registry, "it joins Open with, and Excel keeps .xlsx"
    )
    stale = PROGRAM / "lotline-runtime" / "from the last version.dll"
    stale.touch()
    (PROGRAM / "my plan.xlsx").touch()
    require(run(str(INSTALLER), "/S")[0] == 0 and WINDOWED.exists() and not stale.exists(), "it upgrades in place")
    set_writable(False)
    require(run(CLI, "template", PROGRAM / "new.xlsx")[0] == 1, "its own folder cannot be written to")


def check(plan: Path) -> Any:
    status, output = run(CLI, "check", plan, "--json")
    require(status == 0, f"{plan.name} passes check")
    shutil.copy(plan, EVIDENCE)
    return json.loads(output)


def solve(example: str, method: str, *options: str) -> Any:
    plan = WORK / f"แผน {example} {method}.xlsx"
    status, output = run(
        CLI, "solve", EXAMPLES / f"{example}.xlsx", "--out", plan, "--json", "--method", method, *options
    )
    require(status == 0, f"{method} solves {example}")
    report = json.loads(output)
    print({key: report[key] for key in ("status", "cost", "gap", "seconds", "warnings")})
    require(not any("process" in warning for warning in report["warnings"]), "no solver process failed")
    require(abs(check(plan)["cost"] - report["cost"]) <= 1e-6 * report["cost"], "the export has the reported cost")
    return report


def children() -> list[int]:
    return [number for number, line in processes(PROGRAM).items() if "--multiprocessing-fork" in line]


def first_solve() -> None:
    report = solve("sauce-plant", "best", "--time-limit", "5")
    require(report["seconds"] < 6, "the first solve keeps its time limit")
    require(report["short"] == 0 and report["gap"] < 0.5, "the first solve anneals, and proves a bound")
    require(not in_profile("Local/Lotline/**/*.kernels"), "nothing is compiled")


def kill_while_solving() -> None:
    solving = start(CLI, "solve", EXAMPLES / "sauce-plant.xlsx", "--out", WORK / "killed.xlsx", "--time-limit", "600")
    wait_for(children, "solver processes are running")
    time.sleep(3)
    (parent,) = (number for number, line in processes(PROGRAM).items() if "killed.xlsx" in line)
    os.kill(parent, signal.SIGKILL)
    solving.wait()
    wait_for(lambda: not processes(PROGRAM), "they end when the program is killed", 15)


def solve_with_each_method() -> None:
    require(solve("sauce-plant", "best", "--time-limit", "5")["short"] == 0, "the calendar example has no shortage")
    require(solve("scn6", "best", "--gap", "1")["status"] in ("optimal", "gap reached"), "best proves a gap of 1 %")
    solve("scn6", "two-phase", "--time-limit", "15", "--batch-count", "2")
    solve("scn6", "glsp", "--time-limit", "15")


def use_the_floor_rules() -> None:
    require(solve("make-and-pack", "best", "--time-limit", "15")["short"] == 0, "it plans stages and a crew")
    require(solve("dairy", "best", "--time-limit", "15")["short"] == 0, "it plans cleanings and optional shifts")
    for name in ("cancelled-orders.xlsx", "web-page.xls"):
        export = Path(shutil.copy(ROOT / "tests" / "data" / "faults" / name, WORK))
        status, output = run(CLI, "solve", export, "--out", WORK / f"{export.stem} plan.xlsx", "--json")
        require(status == 0 and abs(json.loads(output)["cost"] - 2968.625) < 0.5, f"it reads {name} as an ERP wrote it")


def update_in_the_morning() -> None:
    monday, tuesday = WORK / "แผน dairy best.xlsx", WORK / "Tuesday.xlsx"
    status, _ = run(CLI, "replan", monday, "--from", "2027-01-07 10:40", "--out", tuesday, "--time-limit", "5")
    require(status == 0, "it brings the dairy's plan to a later morning")
    check(tuesday)
    require(run(CLI, "runs", tuesday, "--out", WORK / "Runs.csv")[0] == 0, "it writes the ERP's file")


def replay_a_history() -> None:
    days = (f"{date(2026, 11, 2) + timedelta(days=day)},{10 + day % 5}" for day in range(63))
    weeks, files = "2027-01-04,2027-01-11", WORK / "with history"
    files.mkdir()
    for name, rows in {
        "Products": ["Product,Time per unit", "A,0.1"],
        "Capacity": [f"Line,{weeks}", "Filler,40,40"],
        "Setup time": ["From,A", "A,0"],
        "History": ["Date,A", *days],
    }.items():
        (files / f"{name}.csv").write_text("\n".join(rows) + "\n", encoding="utf-8")
    status, output = run(CLI, "cover", files, "--json")
    require(status == 0 and len(json.loads(output)["points"]) == 8, "it replays a history")


def open_window(*book: Path) -> tuple[subprocess.Popen[bytes], str]:
    begun = time.monotonic()
    process = start(WINDOWED, *book)
    window = wait_for(lambda: windows("Lotline"), "the window opens")[0]
    print(f"It took {time.monotonic() - begun:.1f} s{' with a workbook' if book else ''}.")
    return process, window


def close_window(process: subprocess.Popen[bytes], window: str) -> None:
    press(window, "ctrl+q")
    wait_for(lambda: process.poll() is not None and not processes(PROGRAM), "it closes and leaves no process", 30)
    require(process.returncode == 0, "it ends without an error")


def use_the_window() -> None:
    process, window = open_window()
    wait_for(children, "the window keeps solver processes ready")
    screenshot(EVIDENCE / "start.png")
    close_window(process, window)
    for _ in range(WARM_STARTS):
        close_window(*open_window())

    process, window = open_window(Path(shutil.copy(EXAMPLES / "sauce-plant.xlsx", WORK / "โรงงาน ซอส.xlsx")))
    wait_for(lambda: " ซอส" in xdotool("getwindowname", window), "it opens the workbook that it is given")
    press(window, "F5")
    time.sleep(8)
    screenshot(EVIDENCE / "solving.png")
    require(children() and windows() == [window], "solver processes run, with no window or console of their own")
    press(window, "Escape")
    time.sleep(3)
    press(window, "ctrl+e")
    press(wait_for(lambda: windows("Export"), "Export asks for a name")[0], "Return")
    plan = WORK / "โรงงาน ซอส plan.xlsx"
    wait_for(plan.exists, "it exports")
    with ZipFile(plan) as export:
        require(b"Stopped early" in export.read("xl/sharedStrings.xml"), "Stop ended the solve")
    check(plan)
    screenshot(EVIDENCE / "window.png")
    require(run(str(INSTALLER), "/S")[0] != 0 and CLI.exists(), "the installer leaves a running program alone")
    close_window(process, window)


def run_the_dairys_morning() -> None:
    """In the window: an Update, its export, the guide, Save and New plant."""
    (folder := WORK / "Dairy").mkdir()
    monday = Path(shutil.copy(WORK / "แผน dairy best.xlsx", folder / "Monday.xlsx"))
    process, window = open_window(monday)
    wait_for(lambda: "Monday" in xdotool("getwindowname", window), "it opens that plan")
    press(window, "ctrl+u")
    dialog = wait_for(lambda: windows("^Update$"), "Update asks for the moment")[0]
    time.sleep(2)
    press(dialog, "Return")
    wait_for(lambda: "*" in xdotool("getwindowname", window), "it updates the plan")
    time.sleep(8)
    press(window, "Escape")
    time.sleep(3)
    screenshot(EVIDENCE / "updated.png")
    press(window, "ctrl+e")
    press(wait_for(lambda: windows("Export"), "Export asks for a name")[0], "Return")
    wait_for((plan := folder / "Monday plan.xlsx").exists, "it exports the updated plan")
    check(plan)
    press(window, "F1")
    guide = wait_for(lambda: windows("Lotline guide"), "F1 opens the guide")[0]
    time.sleep(2)
    screenshot(EVIDENCE / "guide.png")
    press(guide, "Escape")
    press(window, "ctrl+s")
    time.sleep(3)
    for asking in windows("Save data"):
        press(asking, "Return")
    wait_for(lambda: "*" not in xdotool("getwindowname", window), "it saves the work")
    press(window, "ctrl+n")
    dialog = wait_for(lambda: windows("New plant"), "New plant opens")[0]
    time.sleep(2)
    screenshot(EVIDENCE / "new-plant.png")
    press(dialog, "Escape")
    close_window(process, window)


def uninstall() -> None:
    set_writable(True)
    # It starts a copy of itself, and Debian's Wine now and then cannot start a process.
    for attempt in range(3):
        if CLI.exists():
            print(f"Uninstalling, attempt {attempt + 1}.", flush=True)
            run(PROGRAM / "Uninstall.exe", "/S")
            time.sleep(10)
    wait_for(lambda: "Lotline" not in run("reg", "query", XLSX_KEY, "/s")[1] and not shortcuts(), "it uninstalls")
    require([path.name for path in PROGRAM.iterdir()] == ["my plan.xlsx"], "only the user's file is left in its folder")
    require("Excel.Sheet.12" in run("reg", "query", XLSX_KEY)[1], "Excel still has .xlsx")


if __name__ == "__main__":
    try:
        for step in (
            start_afresh,
            refuse_old_windows,
            install_and_upgrade,
            first_solve,
            kill_while_solving,
            use_the_floor_rules,
            update_in_the_morning,
            replay_a_history,
            solve_with_each_method,
            use_the_window,
            run_the_dairys_morning,
            uninstall,
        ):
            begun = time.monotonic()
            step()
            print(f"-- {step.__name__}: {time.monotonic() - begun:.0f} s", flush=True)
    except BaseException:
        screenshot(EVIDENCE / "failure.png")
        raise
    print(f"Screenshots and exports are in {EVIDENCE.relative_to(ROOT)}.")
