// Excel loads this page to run the functions even while the pane is closed, so the interface waits until it is seen.
const container = document.getElementById("pane") as HTMLElement;
let loading = false;

function load(): void {
  if (loading) return;
  loading = true;
  import(/* webpackChunkName: "excel-pane" */ "./excel-pane").then(
    ({ mountInExcel }) => mountInExcel(container),
    () => {
      loading = false;
      container.textContent = "The wizard could not be loaded. Check the connection, then close and reopen this pane.";
    },
  );
}

function loadIfSeen(): void {
  if (document.visibilityState === "visible" && window.innerWidth > 0) load();
}

if (typeof Office === "undefined")
  container.textContent = "This page is the task pane of an Excel add-in, and could not load Office.js.";
else {
  void Office.onReady(({ host }) => {
    if (!host) {
      container.textContent = "This page is the task pane of an Excel add-in. Outside Excel, open index.html.";
      return;
    }
    if (Office.context.requirements.isSetSupported("SharedRuntime", "1.1")) {
      void Office.addin.onVisibilityModeChanged(
        ({ visibilityMode }) => visibilityMode === Office.VisibilityMode.taskpane && load(),
      );
    }
    window.addEventListener("resize", loadIfSeen);
    document.addEventListener("visibilitychange", loadIfSeen);
    loadIfSeen();
  });
}
