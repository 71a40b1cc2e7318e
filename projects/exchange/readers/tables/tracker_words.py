"""The headers of trackers' exports. Where several columns hold a field, the first here that is filled counts."""

from projects.exchange.words import by_word

_START = (
    "start date, startdatum, date de début, fecha de inicio, data de início, data di inizio, 시작 날짜, 開始日, "
    "开始日期"
)
_ESTIMATE = "estimated time, time estimate, estimated hours, planned effort, estimate, estimation, effort, hours"
_SPENT = "actual time, time spent, effort spent, actual hours"

JIRA_KEYS = (
    "issue key, work item key, vorgangsschlüssel, clé de ticket, clé de la demande, clave de incidencia, "
    "chave da item, chave do item, chave do ticket, chiave ticket, chiave di ticket, issuecode, issue-sleutel, "
    "klucz zgłoszenia, ключ проблемы, ключ задачи, 이슈 키, 課題キー, 问题关键字, 事务密钥"
)
JIRA = by_word(
    {
        "id": f"{JIRA_KEYS}, key, schlüssel, clé, clave, chave",
        "uid": "issue id, work item id, vorgangs-id, id de ticket, id de la incidencia, id da item, id do item, "
        "id ticket, id zgłoszenia, идентификатор проблемы, 이슈 id, 課題 id, 问题id",
        "name": "summary, zusammenfassung, résumé, resumen, resumo, riepilogo, samenvatting, podsumowanie, тема, "
        "резюме, 요약, 要約, 概要, 摘要",
        "type": "issue type, work type, vorgangstyp, type de ticket, tipo de incidencia, tipo de item, tipo ticket, "
        "issuetype, hierarchy, typ zgłoszenia, тип задачи, 이슈 유형, 課題タイプ, 问题类型",
        "status": "status category, statuskategorie, catégorie d'état, categoría de estado, categoria do status, "
        "상태 범주, status, issue status, work item status, état, estado, stato, статус, 상태, ステータス, 状态",
        "resolution": "resolution, lösung, resolución, resolução, risoluzione, oplossing, rozwiązanie, решение, "
        "해결, 解決状況",
        "project": "project name, space name, projektname, nom du projet, nombre del proyecto, nome do projeto, "
        "nome progetto, projectnaam, nazwa projektu, название проекта, 프로젝트 이름, プロジェクト名, 项目名称, "
        "project",
        "activity_priority": "priority, priorität, priorité, prioridad, prioridade, priorità, prioriteit, priorytet, "
        "приоритет, 우선 순위, 優先度, 优先级",
        "assignee": "assignee, zugewiesene person, bearbeiter, personne assignée, responsable, attribution, "
        "persona asignada, responsável, assegnatario, uitvoerder, osoba przypisana, исполнитель, 담당자, 担当者, "
        "经办人",
        "account": "assignee id, id der zugewiesenen person, id de la personne assignée, id de la persona asignada, "
        "id do responsável, 담당자 id",
        "work": "original estimate, ursprüngliche schätzung, estimation originale, estimation initiale, "
        "estimación original, estimativa original, stima originale, oorspronkelijke schatting, "
        "pierwotne oszacowanie, первоначальная оценка, 최초 추정치, 初期見積, 初始预估, "
        "estimates (d), estimates (h)",
        "remaining_work": "remaining estimate, verbleibende schätzung, restschätzung, estimation restante, "
        "trabajo restante estimado, estimación restante, estimativa de trabalho restante, оставшееся время, "
        "남은 추정치, 残余見積",
        "spent": "time spent, benötigte zeit, aufgewendete zeit, temps consacré, tiempo trabajado, tempo gasto, "
        "затраченное время, 사용한 시간, 消費時間",
        "start": f"{_START}, target start, target start date, planned start, planned start date, begin date",
        "finish": "target end, target end date, end date, finish date, planned end, planned end date",
        "deadline": "due date, due, fälligkeitsdatum, fällig, date d'échéance, fecha de vencimiento, fecha de entrega, "
        "data limite, data de entrega, data di scadenza, vervaldatum, termin, срок исполнения, 기한, 期限, 到期日",
        "actual_start": "actual start",
        "actual_finish": "actual end, resolved, erledigt, gelöst, résolu, resuelta, resolvido, risolti, opgelost, "
        "rozwiązane, дата решения, 해결됨, 解決日, 已解决",
        "changed": "status category changed, catégorie d'état modifiée, categoría de estado cambiada, "
        "categoria do status alterada, updated, aktualisiert, mise à jour, actualizada, atualizado(a), 업데이트",
        "parent": "parent key, clave principal, chave pai, clé parente, 상위 키, parent, parent id, übergeordnet, "
        "principal, pai, 상위 항목, 親, epic link, epic-verknüpfung, parent link",
        "parent_name": "parent summary, epic link summary",
        "group": "sprint, 스프린트, スプリント, спринт",
        "description": "description, beschreibung, descripción, descrição, descrizione, beschrijving, opis, "
        "описание, 설명, 説明, 描述",
    },
    ",",
)
# In “Custom field (Start date)”, only these are taken at their word.
JIRA_CUSTOM = ("start", "finish", "deadline", "actual_start", "actual_finish", "parent")
JIRA_DIRECTIONS = by_word(
    {
        "inward": "inward eingehende eingehender entrant entrante entrada interno interna inkomende входящая 내부 "
        "内向き",
        "outward": "outward ausgehende ausgehender sortant saliente salida saída externo externa uitgaande исходящая "
        "나가는 外向き",
    }
)
# The type of an outward link. Where it is reversed, the row's own issue comes second.
JIRA_LINKS = by_word(
    {
        "FS": "blocks, blocker, blockiert, bloque, bloquea, bloqueia, gantt end to start, "
        "gantt dependency, finish to start, finish-start, predecessor, precedes, has to be done before",
        "SS": "gantt start to start, start to start, start-start",
        "FF": "gantt end to end, finish to finish, finish-finish",
        "SF": "gantt start to end, start to finish, start-finish",
        "reversed": "depends, depends on, dependency, dependent, requires",
        "none": "relates, cloners, duplicate, problem/incident",
    },
    ",",
)

ASANA = by_word(
    {
        "id": "task id, aufgaben-id, id de la tâche, identifiant de la tâche, id de la tarea, id da tarefa",
        "name": "name, task name, nom, nombre, nome",
        "group": "section/column, abschnitt/spalte, section/colonne, sección/columna, seção/coluna, section",
        "assignee": "assignee, verantwortlich, responsable, responsável",
        "account": "assignee email",
        "start": _START,
        "deadline": "due date, fälligkeitsdatum, échéance, date d'échéance, fecha de entrega, data de conclusão",
        "actual_finish": "completed at, erledigt am, terminée le, fecha de finalización, concluída em",
        "changed": "last modified",
        "project": "projects, projekte, projets, proyectos, projetos",
        "parent": "parent task, übergeordnete aufgabe, tâche parente, tarea principal, tarefa principal",
        "predecessors": "blocked by (dependencies), blocked by, dependencies",
        "successors": "blocking (dependencies), blocking, dependents",
        "work": _ESTIMATE,
        "spent": _SPENT,
        "status": "task progress",
        "type": "type, task type",
    },
    ",",
)

TRELLO = by_word(
    {
        "id": "card id, card #",
        "name": "card name, title",
        "description": "card description, description",
        "assignee": "members",
        "start": "start date",
        "deadline": "due date, due",
        "done": "due complete",
        "changed": "last activity date",
        "group": "list name, list",
        "project": "board name, board",
        "archived": "archived",
        "work": _ESTIMATE,
    },
    ",",
)

MONDAY_SUBITEMS = frozenset(
    by_word({"": "subitems, sub-items, subtasks, unterelemente, sous-éléments, subelementos, sottoelementi"}, ",")
)
MONDAY = by_word(
    {
        "id": "item id (auto generated), item id, element-id, id de l'élément, id del elemento, id do elemento",
        "name": "name, nom, nombre, nome, item, element, elemento, task",
        "assignee": "person, people, owner, assignee, assigned to, responsible, personen, verantwortlich, personne, "
        "personnes, responsable, persona, personas, pessoa, pessoas, responsável",
        "start": "timeline - start, zeitleiste - start, échéancier - start, cronograma - start",
        "finish": "timeline - end, zeitleiste - end, échéancier - end, cronograma - end",
        "timeline": "timeline, zeitleiste, zeitplan, échéancier, cronograma, línea de tiempo",
        "deadline": "due date, deadline, date, datum, fecha, data",
        "actual_finish": "completion date, completed date, date completed",
        "changed": "last updated",
        "predecessors": "dependent on, dependency, abhängig von, dépend de, depende de",
        "work": _ESTIMATE,
        "spent": f"{_SPENT}, time tracking",
    },
    ",",
)
