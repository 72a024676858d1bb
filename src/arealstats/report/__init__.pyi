from .analysis import StandardAnalysis, standard_analysis
from .analysis_page import analysis_report, html_report
from .from_study import analyse_study
from .provenance import Provenance
from .scan_page import scan_report
from .warning_log import WarningLog

__all__ = [
    "Provenance",
    "StandardAnalysis",
    "WarningLog",
    "analyse_study",
    "analysis_report",
    "html_report",
    "scan_report",
    "standard_analysis",
]
