const THEME = `
:root{color-scheme:light dark;--page:#f5f4f1;--card:#fff;--ink:#1d2127;--soft:#59616c;--rule:#e3e1dc;--wire:#7d858f;
--cool:#3a6ea5;--hot:#b93c0c;--on-hot:#fff;--wash:#fdf3ec;
--heat0:#f6f5f2;--heat1:#fdecd3;--heat2:#fbcf9a;--heat3:#f5a265;--heat4:#b93c0c;--on-heat4:#fff}
@media (prefers-color-scheme:dark){:root{--page:#121417;--card:#1b1e23;--ink:#e9eaec;--soft:#a1a8b3;--rule:#30353d;
--wire:#818a96;--cool:#79aee6;--hot:#ff9a5c;--on-hot:#1d1208;--wash:#2a221d;
--heat0:#24282e;--heat1:#3d3027;--heat2:#603d23;--heat3:#8f4a1c;--heat4:#ff9a5c;--on-heat4:#1d1208}}`;

const PAGE = `
*{box-sizing:border-box;print-color-adjust:exact}
body{margin:0;background:var(--page);color:var(--ink);font:14px/1.45 system-ui,-apple-system,"Segoe UI",Roboto,sans-serif;
font-variant-numeric:tabular-nums;overflow-wrap:anywhere}
main{max-width:1160px;margin:auto;padding:28px 28px 48px;--mark:var(--cool)}
.hot{--mark:var(--hot)}
h1,h2,p,dl,dd,figure{margin:0}
b,h1,h2,th,dd,strong{font-weight:600}
section{margin-top:28px}
h2{font-size:17px}
.note{color:var(--soft);font-size:13px;margin:2px 0 10px}
header+.note{margin-top:16px}
.card,.verdict{background:var(--card);border:1px solid var(--rule);border-radius:10px;padding:14px 16px}
.verdict{display:flex;gap:16px 40px;align-items:center;justify-content:space-between;padding:20px 24px;
border-left:5px solid var(--wire)}
.named{border-left-color:var(--hot)}
.eyebrow,dt{color:var(--soft);font-size:11px;letter-spacing:.07em;text-transform:uppercase}
h1{font-size:28px;line-height:1.2;margin:4px 0 6px}
h1.long{font-size:18px}
#verdict{font-size:15px;max-width:68ch}
dl{display:flex;flex:none;gap:28px}
dd{font-size:22px}
.badge{display:inline-block;padding:0 7px;border-radius:9px;background:var(--hot);color:var(--on-hot);
font-size:11px;font-weight:600;line-height:18px;vertical-align:1px;white-space:nowrap}`;

const GRAPH = `
.layered,.stacked{position:relative;margin:6px auto}
.stacked{max-width:640px}
.layered+.stacked{display:none}
.graph svg{position:absolute;width:100%;height:100%;overflow:visible}
.graph .side{left:calc(100% - var(--side));width:1px}
.wire{fill:none;stroke:var(--wire);stroke-width:1.5;vector-effect:non-scaling-stroke}
.stream{stroke-dasharray:5 3}
.wire.slow{stroke:var(--hot);stroke-width:4}
text.slow{fill:var(--hot);font-size:12px;font-weight:600}
.tip{fill:var(--wire)}
.head{position:absolute;margin:-5px 0 0 -9px;border:5px solid transparent;border-left:9px solid var(--wire);border-right:0}
.tag{position:absolute;transform:translate(-50%,-50%);padding:0 3px;background:var(--card);color:var(--soft);
font-size:11px;line-height:14px;white-space:nowrap;border-radius:4px}
.tag.slow{background:var(--hot);color:var(--on-hot);font-weight:600;padding:2px 6px}
.node{position:absolute;display:flex;flex-direction:column;justify-content:center;height:78px;padding:0 12px 4px;
transform:translateY(-50%);border:1px solid var(--wire);border-radius:8px;font-size:12px}
.node b{display:flex;flex-wrap:wrap;min-width:0;font-size:13px;line-height:16px}
.node span{white-space:pre;overflow:hidden;text-overflow:ellipsis}
.node strong{font-size:18px;margin-right:3px}
.node>i{position:absolute;left:8px;bottom:4px;height:3px;border-radius:2px;background:currentColor;opacity:.55;
transform:scaleX(.9);transform-origin:left}
.node .badge{position:absolute;top:-12px;right:10px;background:var(--ink);color:var(--card)}
.node.top{border-color:var(--ink);box-shadow:0 0 0 1px var(--ink)}
.stacked .node{right:var(--side);height:58px;flex-direction:row;align-items:center;justify-content:space-between;gap:10px}
.stacked .node>span{flex:none;max-width:60%}
.stacked .node strong{font-size:15px}
.heat0{background:var(--heat0)}.heat1{background:var(--heat1)}.heat2{background:var(--heat2)}
.heat3{background:var(--heat3)}.heat4{background:var(--heat4);color:var(--on-heat4)}
.legend,.parts{display:flex;flex-wrap:wrap;gap:2px 14px;color:var(--soft);font-size:12px}
.legend{justify-content:center;margin-top:8px}
.legend i,.parts i{display:inline-block;width:12px;height:12px;margin-right:5px;vertical-align:-2px;
border:1px solid var(--wire);border-radius:3px}
.legend .dashes{width:20px;height:6px;border:0;border-top:2px dashed var(--wire);border-radius:0}`;

const CHARTS = `
.charts{display:grid;gap:12px;grid-template-columns:repeat(auto-fill,minmax(min(290px,100%),1fr))}
figure{display:flex;flex-direction:column}
figcaption{flex:1}
.summary{display:block;color:var(--soft);font-size:12px}
.y-title,.x-title,.plot{color:var(--soft);font-size:11px}
.y-title{margin-top:8px}
.x-title{margin:0 14px 0 40px;text-align:center}
.plot{position:relative;height:96px;margin:14px 14px 22px 40px;white-space:nowrap}
.plot>*{position:absolute}
.plot svg{width:100%;height:100%;overflow:visible}
.plot path{vector-effect:non-scaling-stroke}
.y-tick{width:100%;border-bottom:1px solid var(--rule)}
.y-tick i{position:absolute;right:100%;top:-8px;padding-right:6px;font-style:normal}
.x-tick{top:100%;padding-top:5px;transform:translateX(-50%);
background:linear-gradient(var(--wire),var(--wire)) top/1px 4px no-repeat}
.marker{top:-15px;padding:0 2px;font-size:10px}
.area{fill:var(--mark);opacity:.16}
.line{fill:none;stroke:var(--mark);stroke-width:1.5;stroke-linejoin:round}
.bars{fill:var(--mark)}
.guide{fill:none;stroke:var(--ink);stroke-dasharray:3 3;opacity:.6}
.monitor{display:grid;grid-template-columns:minmax(0,1fr) minmax(0,1.6fr) 360px;gap:4px 20px;align-items:center;padding:7px 0}
.parts{display:grid;grid-template-columns:1.1fr .95fr 1.25fr;gap:4px;white-space:nowrap}
.stack{display:flex;height:20px;overflow:hidden;border:1px solid var(--wire);border-radius:4px}
.starved{background:radial-gradient(var(--wire) 1px,transparent 1.3px) 0 0/6px 6px}
.busy{background:var(--hot)}
.held{background:repeating-linear-gradient(135deg,var(--cool) 0 2px,transparent 2px 6px)}`;

const TABLE = `
.table{padding:0;overflow:auto}
table{width:100%;border-collapse:collapse;font-size:13px}
th,td{padding:8px 12px;text-align:right}
td,thead th{white-space:nowrap}
thead th{color:var(--soft);font-size:12px;font-weight:400}
tbody tr{border-top:1px solid var(--rule)}
tr.hot{background:var(--wash)}
th:first-child{min-width:200px;padding-left:calc(16px + var(--depth,0)*14px);text-align:left}
.nested{text-indent:-14px}
.nested>*{text-indent:0}
.nested::before{content:"";display:inline-block;width:8px;height:8px;margin-right:6px;vertical-align:3px;
border:solid var(--wire);border-width:0 0 1px 1px}
.share{display:flex;align-items:center;justify-content:flex-end}
.share span+span{width:44px}
.meter{width:100px;height:8px;overflow:hidden;border-radius:4px;background:var(--rule)}
.meter i{display:block;height:100%;background:var(--mark)}`;

const NARROW = `
@media (max-width:860px){
main{padding:14px 12px 32px}
.verdict{display:block;padding:16px}
h1{font-size:22px}
dl{margin-top:14px}
dd{font-size:18px}
.layered{display:none}
.layered+.stacked{display:block}
.monitor{grid-template-columns:minmax(0,1fr)}
.parts{font-size:11px}
thead,.meter{display:none}
tbody tr{display:grid;grid-template-columns:repeat(4,1fr);gap:6px 8px;padding:12px 16px}
tbody tr:first-child{border:0}
tbody th:first-child{grid-column:1/-1;padding:0 0 0 calc(var(--depth)*14px)}
td{padding:0;text-align:left}
td::before{content:attr(data-label);display:block;color:var(--soft);font-size:11px}
.share{justify-content:flex-start}}`;

/** The page's style sheet. */
export const STYLE = THEME + PAGE + GRAPH + CHARTS + TABLE + NARROW;

/** Goes after `STYLE` on a page that has a critical path, notes or other threads. */
export const CRITICAL_PATH_STYLE = `
dl{display:grid;grid-template-columns:repeat(3,auto);gap:10px 28px}
dl div:nth-child(n+4) dd{color:var(--hot)}
[id^=verdict]{font-size:15px;max-width:68ch}
.caveat{margin:8px 0 0;max-width:78ch}
.badge.maybe{background:var(--soft);color:var(--card)}
.critical{display:grid;grid-template-columns:minmax(0,1fr) 44px minmax(0,1.7fr) 250px;gap:4px 14px;align-items:center;padding:5px 0}
.critical strong{text-align:right}
.critical .parts{grid-template-columns:1.15fr 1fr}
.rest{--mark:var(--wire);color:var(--soft)}
.rest th{font-weight:400}
.split{display:flex;overflow:hidden}
.critical .split{height:18px;border-radius:4px;background:var(--heat0)}
i.computing{background:var(--mark)}
i.waiting{background:repeating-linear-gradient(135deg,var(--mark) 0 2px,transparent 2px 5px)}
.split .waiting{box-shadow:inset 0 0 0 1px var(--mark)}
.meter.split{width:70px;border-radius:2px}
th,td{padding:8px}
th:first-child{min-width:150px}
tr>:last-child{padding-right:16px}
.reference{padding-left:24px;text-align:left}
nav{margin-bottom:16px}
nav ul{margin:4px 0 0;padding-left:18px}
a{color:var(--cool)}
p+article{margin-top:16px}
section+article,article+article{margin-top:56px}
article .eyebrow,nav~header .eyebrow{font-size:13px;letter-spacing:0;text-transform:none}
@media (min-width:861px){.charts:has(>:nth-child(4):last-child){grid-template-columns:1fr 1fr}}
@media (min-width:861px) and (max-width:1080px){th,td{padding:8px 5px}thead th{white-space:normal;overflow-wrap:normal}.meter.split{display:none}}
@media (max-width:860px){
dl{gap:10px 16px;justify-content:start}
.critical{grid-template-columns:minmax(0,1fr) 44px;padding:8px 0}
.critical .split,.critical .parts{grid-column:1/-1}
.meter.split,.blank{display:none}
td,tr>td:last-child{padding:0}
tbody tr{grid-template-columns:repeat(3,1fr)}
.reference{align-self:end}}
@media (max-width:480px){.stacked .node>span{text-align:right}.stacked .node strong{display:block;margin:0}}`;

/** Goes after `CRITICAL_PATH_STYLE` on a page that has hotspots. */
export const HOTSPOT_STYLE = `
code{font:13px ui-monospace,"SF Mono",Menlo,Consolas,monospace;user-select:all}
.hotspots b{margin-left:6px}
.advice{font-size:15px;max-width:68ch}
.advice:not(:last-child){margin-bottom:10px}
@media (min-width:861px){.hotspots .critical{grid-template-columns:minmax(0,1.7fr) 44px minmax(0,1fr) 250px}}`;
